// Compressed files. The fixtures were made by bzip2, xz, zstd and zip: `comments` is 16 MiB of MPS comments.

import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { runInNewContext } from "node:vm";
import { gzipSync } from "node:zlib";
import { parseModel, parseSolution, readModel, readSolution } from "feastol/io";
import { strToU8, zipSync } from "fflate";
import { afterAll, describe, expect, test } from "vitest";
import { generateShape } from "../../bench/shapes.js";
import { asTooLarge, messageOf } from "../../dist/base/errors.js";
import { gunzip as gunzipInBrowser } from "../../dist/io/source/files-browser.js";
import { mpsChunks } from "../../dist/io/write-mps.js";
import { expectRefusal, sample, sampleUrl, shop } from "./samples.js";

const folder = mkdtempSync(join(tmpdir(), "feastol-"));
afterAll(() => rmSync(folder, { recursive: true }));

const fixture = (name) => readFileSync(new URL(`../fixtures/packed/${name}`, import.meta.url));
const model = strToU8(sample("shop.mps"));

let files = 0;
function saved(content) {
  const path = join(folder, String(files++));
  writeFileSync(path, content);
  return path;
}

describe.each(["bz2", "xz", "zst", "zip"])("%s", (ending) => {
  const compressed = fixture(`shop.mps.${ending}`);

  test("from a path, several at once", async () => {
    const path = saved(compressed);
    expect(await Promise.all([readModel(path), readModel(path)])).toEqual([shop, shop]);
  });

  test("from standard input, by the command", () => {
    const words = ["bin/feastol.js", "check", "-", "test/fixtures/io/shop.scip.sol", "--json"];
    expect(JSON.parse(execFileSync(process.execPath, words, { input: compressed })).verdict).toBe("feasible");
  });

  test("from memory", () => {
    if (ending === "xz") expectRefusal(() => parseModel(compressed), /xz.*readModel/, { code: "unsupported" });
    else expect(parseModel(compressed)).toEqual(shop);
  });

  test("a cut is always told, and a flipped bit unless it is harmless", { timeout: 60_000 }, async () => {
    for (let p = 7; p < compressed.length; p++) {
      await expect(readModel(saved(compressed.subarray(0, p)))).rejects.toThrow(/data is corrupt or cut short/);
      const outcome = await readModel(saved(compressed.with(p, compressed[p] ^ (1 << (p % 8))))).catch(
        (error) => error,
      );
      if (outcome instanceof Error) expect(outcome.message).toMatch(/corrupt or cut short|unpack it first|no file/);
      else expect(outcome).toEqual(shop);
    }
  });

  test("the decompressed size is limited", { timeout: 60_000 }, async () => {
    const bomb =
      ending === "zip"
        ? zipSync({ a: Buffer.alloc(130 * 2 ** 20, `*${" ".repeat(1022)}\n`.replace(/ /g, "*")) }, { level: 1 })
        : Buffer.concat(Array(9).fill(fixture(`comments.${ending}`)));
    await expect(readModel(saved(bomb), { format: "mps" })).rejects.toThrow(/unpacks to more than 1\d\d MiB/);
  });

  test("twice compressed", async () => {
    await expect(readModel(saved(gzipSync(compressed)))).rejects.toThrow(/packed twice/);
  });
});

test.each(["bz2", "xz", "zst"])("every stream of %s is read, and nothing else may follow", async (ending) => {
  const compressed = fixture(`two-streams.sol.${ending}`);
  expect(await readSolution(saved(compressed), shop)).toEqual(parseSolution(sample("shop.scip.sol"), shop));
  await expect(readSolution(saved(Buffer.concat([compressed, model])), shop)).rejects.toThrow(/corrupt/);
});

test.each([0, 1])("gzip at level %d, in members that each fill many of the reader's buffers", async (level) => {
  const text = Buffer.from([...mpsChunks(generateShape("fit", 600_000).model)].join(""));
  const members = [text.subarray(0, 12e6), text.subarray(12e6)].flatMap((half) => [
    gzipSync(half, { level }),
    Buffer.alloc(1),
  ]);
  const [packed, plain] = [await readModel(saved(Buffer.concat(members))), parseModel(text)];
  expect(text.length).toBeGreaterThan(16e6);
  expect(isDeepStrictEqual(packed, plain)).toBe(true);
});

test("a later gzip member that is cut short is told", async () => {
  const file = Buffer.concat([gzipSync("bolts 1\n"), gzipSync("nuts 2\n").subarray(0, -3)]);
  await expect(readSolution(saved(file), shop)).rejects.toThrow(/gzip data is corrupt or cut short/);
});

describe.each([1, 3, 2 ** 20 + 5])("%i zeros between two gzip members", (zeros) => {
  const members = ["bolts 1\n", "nuts 2\n", "glue 3\n"].flatMap((line) => [gzipSync(line), Buffer.alloc(zeros)]);
  const padded = Buffer.concat(members);

  test("do not end the file", async () => {
    expect([...parseSolution(padded, shop).x]).toEqual([1, 2, 3]);
    expect([...(await readSolution(saved(padded), shop)).x]).toEqual([1, 2, 3]);
  });

  test("do not hide what is no member", async () => {
    const spoilt = Buffer.concat([padded, Buffer.from("tape 4\n")]);
    expectRefusal(() => parseSolution(spoilt, shop), /gzip data is corrupt/);
    await expect(readSolution(saved(spoilt), shop)).rejects.toThrow(/gzip data is corrupt/);
  });

  test("are refused in a browser, which has no zlib", () => {
    expect(() => gunzipInBrowser(padded)).toThrow(/gzip data is corrupt/);
  });
});

test.each(["bz2", "xz", "zst"])(
  "progress on %s is how far the decoder has come",
  async (ending) => {
    const streams = Buffer.concat([...Array(4).fill(fixture(`comments.${ending}`)), fixture(`shop.mps.${ending}`)]);
    const shares = [];
    const onProgress = ({ bytes, totalBytes }) => shares.push(bytes / totalBytes);
    expect(await readModel(saved(streams), { format: "mps", onProgress })).toEqual(shop);
    expect([shares[0] < 0.5, shares.at(-1)]).toEqual([true, 1]);
    expect(shares).toEqual(shares.toSorted((a, b) => a - b));
  },
  120_000,
);

test("an error early in an xz file leaves the decoder free for the next", async () => {
  const long = Buffer.concat([fixture("two-streams.sol.xz"), fixture("comments.xz")]);
  await expect(readModel(saved(long))).rejects.toThrow(/swapped/);
  expect(await readModel(saved(fixture("shop.mps.xz")))).toEqual(shop);
});

test("a zip must hold one file, beside folders and what macOS adds", () => {
  expect(parseModel(zipSync({ a: { "m.mps": model }, "__MACOSX/a/._m.mps": model }, { level: 0 }))).toEqual(shop);
  expectRefusal(() => parseModel(zipSync({ "a.mps": model, "b.mps": model })), /2 files \("a.mps", "b.mps"\)/);
  expectRefusal(() => parseModel(zipSync({})), /holds no file/);
});

describe("values from another realm", () => {
  test("bytes", () => {
    const bytes = runInNewContext("Uint8Array.from(model)", { model });
    expect([parseModel(bytes), parseModel(bytes.buffer)]).toEqual([shop, shop]);
  });

  test("errors", async () => {
    expect(messageOf(runInNewContext("new Error('gone')"))).toBe("gone");
    const error = runInNewContext("new RangeError('no room')");
    expect(asTooLarge("x", error)).toMatchObject({ code: "too-large" });
    const onProgress = () => {
      throw error;
    };
    await expect(readModel(sampleUrl("shop.mps"), { onProgress })).rejects.toMatchObject({ code: "too-large" });
  });

  test("a URL", async () => {
    expect(await readModel({ href: sampleUrl("shop.mps").href, [Symbol.toStringTag]: "URL" })).toEqual(shop);
  });
});
