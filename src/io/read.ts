// The entry points for reading a model or a solution, from a path or from memory.

import { gunzip, nameOf, openEarly, readChunks } from "#files";
import { host } from "#host";
import { FeastolError } from "../base/errors.js";
import { nextTurn } from "../base/steps.js";
import { describe } from "../base/text.js";
import { inOnePart, type ModelView } from "../model/sparse.js";
import type { Model, Solution } from "../model/types.js";
import { modelReader, solutionByteReader, solutionReader } from "./formats.js";
import { Feed, HEAD_BYTES, type OpenBinary } from "./lines/feed.js";
import type { Lines, Reader } from "./lines/lines.js";
import { FileParts } from "./lines/parts.js";
import { plainModel } from "./models/model-draft.js";
import type { NameFiles } from "./models/nl/names.js";
import { nlReader } from "./models/nl/nl.js";
import {
  expectModelOptions,
  expectSolutionOptions,
  type FileOptions,
  type ModelOptions,
  type SolutionOptions,
} from "./options.js";
import { Scanner } from "./scan/scanner.js";
import { Operation } from "./scan/task.js";
import { refuseBinarySolution } from "./solutions/binary/formats.js";
import { SolutionDraft, type Vector } from "./solutions/solution-draft.js";
import type { WrittenValues } from "./solutions/written-values.js";
import { decompressedChunks, refuseSynchronous } from "./source/compression/decompress.js";
import { sizeLimiter } from "./source/compression/guards.js";
import { entriesOf, isWorkbook } from "./source/compression/zip.js";
import { type FileSource, TURN_MS, textBytesOf } from "./source/source.js";
import { joined } from "./text/bytes.js";
import { encodeText } from "./text/encoding.js";
import { MAX_BUFFER_BYTES, MIB } from "./text/limits.js";
import { compressionOf } from "./text/magic-numbers.js";
import { refuseSwapped } from "./text/parse-error.js";

type Content = string | Uint8Array | ArrayBuffer;

/** Tests a value's type. Unlike `instanceof`, this works on a value from another realm, such as jest's. */
function hasTag(value: unknown, tag: string): boolean {
  return Object.prototype.toString.call(value) === `[object ${tag}]`;
}

function bytesOf(content: Content): Uint8Array {
  if (typeof content === "string") return encodeText(content);
  const isView = ArrayBuffer.isView(content);
  if (!isView && !hasTag(content, "ArrayBuffer")) {
    throw new FeastolError("invalid-option", `the content must be a string or bytes, but got ${describe(content)}`);
  }
  // A detached buffer has no length, and cannot be viewed.
  if (content.byteLength === 0) return new Uint8Array(0);
  return isView ? new Uint8Array(content.buffer, content.byteOffset, content.byteLength) : new Uint8Array(content);
}

/** How to read one file. `nameBytes` estimates the size of the model's names that it will be matched against. */
export interface ReadPlan<T> {
  options: FileOptions<string>;
  read: (lines: Lines) => Reader<T>;
  nameBytes: number;
  /** Set for a solution only, since only a solution may be binary or a workbook. */
  openBinary?: OpenBinary<T>;
  /** Set for a model only, to open the formats that are read whole. */
  openWhole?: OpenBinary<T>;
}

function decompressed(stored: Uint8Array, isSolution: boolean): Uint8Array {
  const compression = compressionOf(stored);
  if (compression === undefined) return stored;
  if (compression === "gzip") return gunzip(stored);
  if (compression === "xz") refuseSynchronous("a file packed with xz");
  if (compression === "zip" && isWorkbook(entriesOf(stored))) {
    if (isSolution) refuseSynchronous("a workbook");
    refuseSwapped("a workbook");
  }
  return joined(Array.from(decompressedChunks(compression, stored), sizeLimiter(MAX_BUFFER_BYTES)));
}

export function parseWith<T>(
  scanner: Scanner,
  content: Content,
  kind: string,
  { options, read, nameBytes, openBinary, openWhole }: ReadPlan<T>,
): T {
  const stored = bytesOf(content);
  const feed = new Feed(options.name ?? kind, read, scanner, openBinary ?? openWhole);
  try {
    const bytes = decompressed(stored, openBinary !== undefined);
    scanner.expect(bytes.length, bytes.length + nameBytes);
    for (let start = 0; start < bytes.length; start += MIB) {
      const end = Math.min(start + MIB, bytes.length);
      feed.write(bytes.subarray(start, end));
      options.onProgress?.({ bytes: Math.round(stored.length * (end / bytes.length)), totalBytes: stored.length });
    }
    return feed.end();
  } catch (error) {
    throw feed.locate(error);
  }
}

export function expectPath(path: string | URL): void {
  if (typeof path !== "string" && !hasTag(path, "URL")) {
    throw new FeastolError("invalid-option", `the path must be a string or a URL, but got ${describe(path)}`);
  }
}

/** The start of a solution that idle threads read while the model is being read. Close it after its scanner. */
export interface EarlyRead {
  parts?: FileParts;
  close(): void;
}

/** An early read holds its text and records until their turn, so it covers no more than this much for each thread. */
const EARLY_BYTES = 2 * MIB;

/** Has the scanner's threads, once it has any, read the solution at `path` as names and values. */
export function readEarly(scanner: Scanner, path: string | URL): EarlyRead {
  const early: EarlyRead = { close() {} };
  scanner.onHelpers = () => {
    const file = openEarly(path);
    if (file) early.close = file.close;
    if (!file || !FileParts.suit(scanner, file)) return;
    early.parts = new FileParts(scanner, file, HEAD_BYTES);
    early.parts.readEarly(EARLY_BYTES * scanner.threads, { shape: Operation.scanValues });
  };
  return early;
}

export async function streamWith<T>(
  scanner: Scanner,
  path: string | URL,
  { options, read, nameBytes, openBinary, openWhole }: ReadPlan<T>,
  early?: FileParts,
): Promise<T> {
  expectPath(path);
  const name = nameOf(path);
  const feed = new Feed(options.name ?? name, read, scanner, openBinary ?? openWhole);
  const source: FileSource = {
    bytes: 0,
    isSolution: openBinary !== undefined,
    mayUseAddon: scanner.mayUseAddon,
    nextBuffer: () => feed.nextBuffer(),
  };
  const chunks = readChunks(path, source);
  const next = (): Promise<IteratorResult<Uint8Array>> =>
    chunks.next().catch((error) => {
      feed.drain();
      throw error;
    });
  const tell = ({ bytes, totalBytes }: FileSource): void =>
    options.onProgress?.(totalBytes === undefined ? { bytes } : { bytes, totalBytes });
  async function readParts(parts: FileParts): Promise<void> {
    feed.drain();
    let turnEnd = Date.now() + TURN_MS;
    for (const part of parts) {
      feed.writePart(part);
      source.bytes += part.to - part.from;
      if (part.to > part.from) tell(source);
      if (Date.now() < turnEnd) continue;
      await nextTurn();
      turnEnd = Date.now() + TURN_MS;
    }
  }
  try {
    for (let step = await next(), seen = 0; !step.done; step = await next()) {
      seen += step.value.length;
      const [least, most] = textBytesOf(source, seen);
      scanner.expect(least, most + nameBytes);
      feed.write(step.value);
      tell(source);
      const { file } = source;
      if (!file || source.isCompressed || !feed.takesParts || !FileParts.suit(scanner, file)) continue;
      await readParts(early?.areOf(file, seen) ? early : new FileParts(scanner, file, seen));
      break;
    }
    return feed.complete(feed.end(), name, (beside, read) => stream(beside, { options: {}, read, nameBytes: 0 }));
  } catch (error) {
    throw feed.locate(error);
  } finally {
    // No thread may read from the file once it is closed.
    scanner.rest();
    await chunks.return(undefined);
  }
}

function forModelAs<T extends object>(
  options: ModelOptions,
  finish: (view: ModelView) => T,
  nameFiles?: NameFiles,
): ReadPlan<T> {
  expectModelOptions(options);
  return {
    options,
    nameBytes: 0,
    *read(lines) {
      return finish(yield* modelReader(lines, options));
    },
    openWhole: (head) => nlReader(head, options, finish, nameFiles) ?? refuseBinarySolution(head),
  };
}

/** The model is left in the file's order, with its names as bytes. `nameFiles` replace those beside an .nl file. */
export function modelViewPlan(options: ModelOptions, nameFiles?: NameFiles): ReadPlan<ModelView> {
  return forModelAs(options, (view) => view, nameFiles);
}

export function forModel(options: ModelOptions): ReadPlan<Model> {
  return forModelAs(options, plainModel);
}

/** A generous estimate of the bytes in one name, for sizing the scanner's memory. */
const NAME_BYTES = 64;

/** How to read one solution of `model`. The result holds state, so it serves for one file only. */
export function solutionPlan(
  model: ModelView,
  options: SolutionOptions,
  vector?: Vector,
  written?: WrittenValues,
): ReadPlan<Solution<Float64Array>> {
  expectSolutionOptions(options);
  const { format, byPosition, extraColumns, partial } = options;
  const draft = new SolutionDraft(model, { byPosition, extraColumns, partial, ...vector }, written);
  return {
    options,
    read: (lines) => solutionReader(lines, draft, format),
    nameBytes: NAME_BYTES * (model.numRows + model.numCols),
    openBinary: (head) => solutionByteReader(head, draft, format),
  };
}

export function forSolution(model: Model, options: SolutionOptions): ReadPlan<Solution<Float64Array>> {
  if (!ArrayBuffer.isView(model?.integrality) || !ArrayBuffer.isView(model.colCost) || model.matrix?.format !== "csr") {
    const wanted = "the model must come from readModel, parseModel or createModel";
    throw new FeastolError("invalid-model", `${wanted}, but got ${describe(model)}`);
  }
  return solutionPlan({ ...model, matrix: inOnePart(model.matrix) }, options);
}

/** Evaluates the solution's lazy `rounding` now, before a caller can change the values that it is computed from. */
function plainSolution(solution: Solution<Float64Array>): Solution<Float64Array> {
  return solution.rounding ? { ...solution, rounding: { ...solution.rounding } } : solution;
}

function parse<T>(content: Content, kind: string, reading: ReadPlan<T>): T {
  const scanner = new Scanner(host.cores());
  try {
    return parseWith(scanner, content, kind, reading);
  } finally {
    scanner.close();
  }
}

function stream<T>(path: string | URL, reading: ReadPlan<T>): Promise<T> {
  const scanner = new Scanner(host.cores());
  return streamWith(scanner, path, reading).finally(() => scanner.close());
}

/** Reads an MPS, CPLEX LP, AMPL .nl, CBF or sparse SDPA file, plain or compressed. The path "-" is standard input. */
export async function readModel(path: string | URL, options: ModelOptions = {}): Promise<Model> {
  return stream(path, forModel(options));
}

/** Reads a solver's solution file and puts its values in the order of `model`. The path "-" is standard input. */
export async function readSolution(
  path: string | URL,
  model: Model,
  options: SolutionOptions = {},
): Promise<Solution<Float64Array>> {
  return plainSolution(await stream(path, forSolution(model, options)));
}

/** As `readModel`, from the file's text or bytes. It also works in a browser, and does not read xz. */
export function parseModel(content: Content, options: ModelOptions = {}): Model {
  return parse(content, "model", forModel(options));
}

/** As `readSolution`, from the file's text or bytes. It also works in a browser, and reads neither xz nor workbooks. */
export function parseSolution(content: Content, model: Model, options: SolutionOptions = {}): Solution<Float64Array> {
  return plainSolution(parse(content, "solution", forSolution(model, options)));
}
