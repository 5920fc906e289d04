// The addon's inflater, with zlib as the reference.

import zlib, { constants, deflateRawSync, gzipSync, inflateRawSync } from "node:zlib";
import { test as anyTest, expect } from "vitest";
import { host } from "../../dist/base/host/node.js";
import { firstMemberChunks } from "../../dist/io/source/compression/gzip-native.js";
import { deflateCase, longCodeStream } from "../support/deflate.js";
import { randomFrom } from "../support/random.js";

/** Before Node 20.15, zlib reads every file. */
const test = anyTest.skipIf(!zlib.crc32);

const HEADER = gzipSync("").subarray(0, 10);
const trailerFor = (content) => gzipSync(content, { level: 0 }).subarray(-8);

/** The first member's content, and all the bytes after it. */
async function unpack(file, chunkBytes = 2 ** 20, outputBytes = 2 ** 17) {
  const stored = (async function* () {
    for (let p = 0; p < file.length; p += chunkBytes) yield file.subarray(p, p + chunkBytes);
  })();
  const [chunks, content] = [firstMemberChunks(stored, outputBytes), []];
  let step = await chunks.next();
  for (; !step.done; step = await chunks.next()) content.push(Buffer.from(step.value));
  const rest = [step.value];
  for await (const chunk of stored) rest.push(chunk);
  return [Buffer.concat(content), Buffer.concat(rest)].map((bytes) => bytes.toString("latin1"));
}

test("gives back what zlib packed, wherever the input and the output are cut", async () => {
  for (let seed = 0; seed < 150; seed++) {
    const random = randomFrom(seed);
    const { content, settings } = deflateCase(random, 200_000);
    const file = Buffer.concat([gzipSync(content, settings), Buffer.from("rest")]);
    const [found, rest] = await unpack(file, 1 + random.below(5000), 34_000 + random.below(30_000));
    expect([found === content.toString("latin1"), rest], `seed ${seed}`).toEqual([true, "rest"]);
  }
});

test("reads the longest codes in any sequence", async () => {
  const stream = longCodeStream(randomFrom(1), 100_000);
  const content = inflateRawSync(stream);
  const [found] = await unpack(Buffer.concat([HEADER, stream, trailerFor(content)]));
  expect(found === content.toString("latin1")).toBe(true);
});

test("accepts a changed stream just when zlib does, and with the same content", async () => {
  const counts = { accepted: 0, refused: 0 };
  for (let seed = 0; seed < 3000; seed++) {
    const random = randomFrom(seed);
    const { content, settings } = deflateCase(random, 600);
    const stream = deflateRawSync(content, settings);
    stream[random.below(Math.min(stream.length, seed % 2 ? 40 : Infinity))] ^= 1 << random.below(8);
    let expected;
    try {
      expected = inflateRawSync(stream, { info: true });
    } catch {
      await expect(unpack(Buffer.concat([HEADER, stream, trailerFor(content)]))).rejects.toThrow(
        /gzip data is corrupt/,
      );
      counts.refused++;
      continue;
    }
    const used = stream.subarray(0, expected.engine.bytesWritten);
    const file = Buffer.concat([HEADER, used, trailerFor(expected.buffer)]);
    expect(await unpack(file)).toEqual([expected.buffer.toString("latin1"), ""]);
    counts.accepted++;
  }
  expect(Math.min(counts.accepted, counts.refused)).toBeGreaterThan(500);
});

test.each([constants.Z_DEFAULT_STRATEGY, constants.Z_FIXED])("tells every cut, with strategy %d", async (strategy) => {
  const file = gzipSync(Array.from({ length: 1200 }, (_, k) => `x${k} ${k ** 3}\n`).join(""), { strategy });
  for (let p = HEADER.length; p < file.length; p += p + 1500 > file.length ? 1 : 37)
    await expect(unpack(file.subarray(0, p), 500)).rejects.toThrow(/it ends too early/);
});

test.each([-8, -1])("tells a wrong trailer, at byte %d", async (place) => {
  const file = gzipSync("x 1\n");
  await expect(unpack(file.with(place, file.at(place) ^ 1))).rejects.toThrow(/its checksum is wrong/);
});

test("passes over a name and a comment, and leaves other headers to zlib", async () => {
  const withFields = (flags, text) =>
    Buffer.concat([HEADER.with(3, flags), Buffer.from(text), gzipSync("x 1\n").subarray(HEADER.length)]);
  expect(await unpack(withFields(8 | 16, "a.sol\0made today\0"))).toEqual(["x 1\n", ""]);
  for (const file of [withFields(4, "\x02\0ab"), withFields(8, `${"a".repeat(3000)}\0`), HEADER.subarray(0, 9)])
    expect(await unpack(file)).toEqual(["", file.toString("latin1")]);
});

test("the addon refuses a piece with no margins, and a second piece at once", async () => {
  const inflate = host.loadAddon().newInflater();
  const [input, output] = [new Uint8Array(1025), new Uint8Array(600)];
  expect(() => inflate(input, 0, 2, output, 0)).toThrow(/out of range/);
  expect(() => inflate(input, 0, 1, output, 89)).toThrow(/out of range/);
  expect(() => inflate(input, 0, 1, [], 0)).toThrow(/Uint8Array/);
  const first = inflate(input, 0, 1, output, 0);
  expect(() => inflate(input, 0, 1, output, 0)).toThrow(/still being inflated/);
  await first;
});
