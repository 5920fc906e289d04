// Files as people save them, bad files, and the ways in.

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import * as io from "feastol/io";
import { afterAll, describe, expect, test } from "vitest";
import { Feed } from "../../dist/io/lines/feed.js";
import { readMps } from "../../dist/io/models/mps.js";
import { Scanner } from "../../dist/io/scan/scanner.js";
import { expectRefusal, MODEL_SAMPLES, SOLUTION_SAMPLES, sample, sampleUrl, shop } from "./samples.js";

const { parseModel, parseSolution, readModel, readSolution } = io;
const folder = mkdtempSync(join(tmpdir(), "feastol-"));
afterAll(() => rmSync(folder, { recursive: true }));

function saved(name, content) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

/** `size` columns in a scrambled order of names, where column j has the entry j + 0.5 in row j mod 100. */
function largeModel(size) {
  const rows = Array.from({ length: 100 }, (_, i) => ` G row${i}`);
  const columns = Array.from({ length: size }, (_, j) => ` column_${(j * 7919) % size} row${j % 100} ${j}.5`);
  return ["ROWS", ...rows, "COLUMNS", ...columns, "BOUNDS", " UP b column_7919 3", "ENDATA"].join("\r\n");
}

test("the entry exports six functions", () => {
  expect(Object.keys(io).sort()).toEqual([
    "checkCertificate",
    "checkFiles",
    "parseModel",
    "parseSolution",
    "readModel",
    "readSolution",
  ]);
});

test.each([
  ["a byte-order mark", (text) => `\ufeff${text}`],
  ["UTF-16 LE", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
  ["UTF-16 BE", (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
  ["UTF-16 with no mark", (text) => Buffer.from(text, "utf16le")],
  ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
  ["CR", (text) => text.replaceAll("\n", "\r")],
  ["blank lines and trailing blanks", (text) => `\n${text.replaceAll("\n", " \t\n\n")}`],
  ["no final newline", (text) => text.trimEnd()],
  ["the end mark of DOS", (text) => `${text}\x1a`],
  ["gzip", (text) => gzipSync(text)],
  ["an ArrayBuffer", (text) => new TextEncoder().encode(text).buffer],
])("%s changes nothing", (_, save) => {
  for (const text of MODEL_SAMPLES.map(sample)) expect(parseModel(save(text))).toEqual(parseModel(text));
  for (const text of SOLUTION_SAMPLES.map(({ name }) => sample(name))) {
    expect(parseSolution(save(text), shop)).toEqual(parseSolution(text, shop));
  }
});

test("tabs for spaces change nothing", () => {
  const tabbed = (text) => text.replace(/ +/g, "\t");
  for (const text of MODEL_SAMPLES.map(sample)) expect(parseModel(tabbed(text))).toEqual(parseModel(text));
  // Pyomo's YAML depends on the width of its indents, and the keys of its JSON have blanks in them.
  for (const text of SOLUTION_SAMPLES.filter(({ name }) => !name.includes("pyomo")).map(({ name }) => sample(name))) {
    expect(parseSolution(tabbed(text), shop).x).toEqual(parseSolution(text, shop).x);
  }
});

test("a Latin-1 name matches the same name in UTF-8", () => {
  const model = parseModel(Buffer.from(sample("shop.mps").replaceAll("nuts", "écrous"), "latin1"));
  expect(model.colNames[1]).toBe("écrous");
  for (const encoding of ["utf8", "latin1"]) {
    expect(parseSolution(Buffer.from("=obj= 10\nécrous 2", encoding), model).x[1]).toBe(2);
  }
});

describe("streaming", () => {
  const size = 120_000;
  const text = largeModel(size);

  test.each([
    ["plain", text],
    ["gzip", gzipSync(text)],
    ["UTF-16", Buffer.from(`\ufeff${text}`, "utf16le")],
  ])("a %s file of many chunks", async (name, content) => {
    const seen = [];
    const model = await readModel(saved(name, content), { onProgress: (progress) => seen.push(progress) });
    const { starts, indices, values } = model.matrix;
    expect([model.numCols, starts[1], model.colUpper[1]]).toEqual([size, size / 100, 3]);
    expect(values.every((value, k) => value === indices[k] + 0.5)).toBe(true);
    expect(model.colNames.every((own, j) => own === `column_${(j * 7919) % size}`)).toBe(true);
    expect(seen.length).toBeGreaterThan(1);
    expect(seen.at(-1)).toEqual({ bytes: content.length, totalBytes: content.length });
  });

  test.each([1, 2, 7])("chunks of %i bytes keep the count of lines", (step) => {
    const bytes = Buffer.from(largeModel(4000).replace("ENDATA", " UP b nowhere 1"));
    const feed = new Feed("cut.mps", (lines) => readMps(lines, {}), new Scanner(0));
    const read = () => {
      try {
        for (let p = 0; p < bytes.length; p += step) feed.write(bytes.subarray(p, p + step));
        feed.end();
      } catch (error) {
        throw feed.locate(error);
      }
    };
    expectRefusal(read, /without ENDATA/, { line: 4105 });
  });

  test("a URL, and standard input", async () => {
    expect(await readModel(sampleUrl("shop.lp"))).toEqual(shop);
    expect((await readSolution(sampleUrl("shop.json"), shop)).objective).toBe(3);
    const script = 'import { readModel } from "feastol/io"; console.log((await readModel("-")).colNames.join());';
    const cwd = fileURLToPath(new URL("../..", import.meta.url));
    for (const input of [sample("shop.lp"), gzipSync(sample("shop.mps"))]) {
      const output = execFileSync(process.execPath, ["--input-type=module", "-e", script], { cwd, input });
      expect(String(output).trim()).toBe("bolts,nuts,glue");
    }
  });
});

describe("bad files", () => {
  const compressed = gzipSync(sample("shop.mps"));
  test.each([
    ["empty", "", /is empty/],
    ["blank", " \n\n", /is empty/],
    ["binary", Uint8Array.of(0x7f, 0x45, 0x4c, 0x46, 2, 1, 1, 0), /binary/],
    ["zip", "PK\x03\x04\x14\0", /zip archive/],
    ["a model pasted from a web page", "NAME\u00a0shop\nROWS\n", /no-break space/],
    ["prose", "Dear reader,\nthis is no model.", /neither an MPS nor/],
    ["cut MPS", sample("shop.mps").replace("ENDATA", ""), /cut short/],
    ["cut LP", sample("shop.lp").replace("End", ""), /cut short/],
    ["cut gzip", compressed.subarray(0, -20), /gzip data is corrupt or cut short/],
    ["corrupt gzip", compressed.with(-6, compressed.at(-6) ^ 1), /gzip data is corrupt/],
  ])("%s", async (name, content, cause) => {
    expectRefusal(() => parseModel(content, { name }), new RegExp(`^${name}:.*${cause.source}`));
    const file = saved(name, content);
    await expect(readModel(file)).rejects.toMatchObject({
      code: "invalid-file",
      file,
      message: expect.stringMatching(cause),
    });
  });

  test.each(MODEL_SAMPLES)("%s is refused as a solution", (name) => {
    expectRefusal(() => parseSolution(sample(name), shop), /swapped/);
  });

  test("a missing file and a folder", async () => {
    await expect(readModel(join(folder, "absent"))).rejects.toThrow(/absent:1: .*no such file/);
    await expect(readModel(folder)).rejects.toMatchObject({ code: "invalid-file" });
  });

  test("control characters are escaped", () => {
    const read = () => parseSolution("=obj= 1\n\x1b[2Jx 1", shop, { name: "a.sol" });
    expectRefusal(read, '"\\x1b[2Jx"');
  });

  test("limits", { timeout: 60_000 }, async () => {
    const tooLarge = { code: "too-large" };
    expectRefusal(() => parseModel(`ROWS\n N ${"n".repeat(70_000)}`), /name is longer/, { ...tooLarge, line: 2 });
    const line = Buffer.alloc(259 * 2 ** 20, "x");
    line.write("ROWS\n");
    expectRefusal(() => parseModel(line), /line is longer than 256 MiB/, { ...tooLarge, line: 2 });
    const bomb = Buffer.concat([gzipSync("ROWS\n"), ...Array(140).fill(gzipSync(`${" ".repeat(2 ** 20)}\n`))]);
    expectRefusal(() => parseModel(bomb), /unpacks to more than 128 MiB/, tooLarge);
    await expect(readModel(saved("bomb", bomb))).rejects.toMatchObject(tooLarge);
  });

  // Only some file systems make a hole of this size at no cost.
  test.skipIf(process.platform !== "linux")("a file over the limit is refused unread", async () => {
    const huge = saved("huge", "ROWS\n");
    truncateSync(huge, 65 * 2 ** 30);
    await expect(readModel(huge)).rejects.toThrow(/larger than 64 GiB/);
  });
});

test.each([
  [() => parseModel("", { fromat: "lp" }), /unknown name "fromat"/],
  [() => parseModel("", { format: "xml" }), /valid: mps, lp/],
  [() => parseModel("", { markerBounds: true }), /valid: binary/],
  [() => parseModel("", { onProgress: 1 }), /must be a function/],
  [() => parseModel(7), /a string or bytes/],
  [() => parseSolution("", "shop.mps"), /the model must come from/],
  [() => readModel(7), /a string or a URL/],
  [() => readModel(new URL("data:,ROWS")), /not the URL of a local file/],
])("bad arguments: %s", async (call, cause) => {
  await expect(async () => call()).rejects.toMatchObject({
    name: "FeastolError",
    message: expect.stringMatching(cause),
  });
});
