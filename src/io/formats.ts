// Tells formats apart by content, and hands the file to the right reader.

import { quote } from "../base/text.js";
import type { ModelView } from "../model/sparse.js";
import type { Solution } from "../model/types.js";
import { refuseBasis, refuseForeignModel } from "./foreign-formats.js";
import type { ByteReader } from "./lines/feed.js";
import { headOf, normaliseHead } from "./lines/head.js";
import { type Lines, NO_BREAK_SPACE, type Reader } from "./lines/lines.js";
import { readCbf, startsAsCbf } from "./models/conic/cbf.js";
import { readSdpa, startsAsSdpa } from "./models/conic/sdpa.js";
import { readLp } from "./models/lp.js";
import { readMps } from "./models/mps.js";
import { startsAsNl } from "./models/nl/nl.js";
import { refuseAsWritten, type WrittenDraft } from "./models/written-draft.js";
import type { ModelFormat, ModelOptions } from "./options.js";
import { FORMATS, type SolutionFormat, solutionFormatOf } from "./solution-formats.js";
import { binaryFormatOf } from "./solutions/binary/formats.js";
import { refuseUnknown } from "./solutions/format.js";
import { openJson } from "./solutions/json/json.js";
import type { SolutionDraft } from "./solutions/solution-draft.js";
import { decodeText, transcoderFor } from "./text/encoding.js";
import { invalid, refuseSwapped } from "./text/parse-error.js";

const MPS_START = /^(NAME|ROWS|OBJSENSE?|OBJNAME)( |$)/i;
const LP_START = /^((min|max)(imi[sz]e|imum)?|subject to|such that|s\.?t\.?)(?![\w,;.])/i;

function firstStatement(head: string): string | undefined {
  return head
    .replace(/^\\\*[^\\]*\*\\/gm, "\\")
    .split("\n")
    .find((line) => !/^[*\\$]/.test(line));
}

function modelFormatOf(head: string): ModelFormat {
  if (startsAsCbf(head)) return "cbf";
  if (startsAsSdpa(head)) return "sdpa";
  const first = firstStatement(head);
  if (first === undefined) return head.startsWith("\\") ? "lp" : "mps";
  if (MPS_START.test(first) && isModel(head)) return "mps";
  refuseForeignModel(head);
  if (LP_START.test(first) || /^problem\b[^:]*$/i.test(first)) return "lp";
  const solution = solutionFormatOf(head);
  const isOtherXml = solution === "cplex-xml" && !/<CPLEXSolution/i.test(head);
  if (solution && !isOtherXml) refuseSwapped(solution);
  if (MPS_START.test(first)) return "mps";
  const cause = first.includes("\u00a0") ? `; ${NO_BREAK_SPACE}` : "";
  invalid(`this is neither an MPS nor a CPLEX LP, AMPL .nl, CBF or SDPA model: it starts with ${quote(first)}${cause}`);
}

/** Stricter than `modelFormatOf`, since a table may well start with "name" or with a column called "max". */
function isModel(head: string): boolean {
  if (startsAsCbf(head, true) || startsAsSdpa(head, true)) return true;
  const first = firstStatement(head) ?? "";
  if (MPS_START.test(first)) return /^ROWS$/im.test(head);
  return LP_START.test(first) && (!/[\d,;]/.test(first) || /[<>]|^end$/im.test(head)) && !/^\w+ value$/i.test(first);
}

export function* modelReader(lines: Lines, options: ModelOptions, written?: WrittenDraft): Reader<ModelView> {
  const head = yield* headOf(lines);
  const format = options.format ?? modelFormatOf(head);
  if (format !== "cbf" && format !== "sdpa")
    return yield* (format === "mps" ? readMps : readLp)(lines, options, written);
  if (written) refuseAsWritten(`a model with cones, in the ${format.toUpperCase()} format`);
  return yield* (format === "cbf" ? readCbf : readSdpa)(lines, options);
}

export function* solutionReader(
  lines: Lines,
  draft: SolutionDraft,
  given: SolutionFormat | undefined,
): Reader<Solution<Float64Array>> {
  const head = yield* headOf(lines);
  refuseBasis(head, (name) => draft.isColumn(name));
  if (given === undefined && (isModel(head) || startsAsNl(head)))
    invalid("this is a model, not a solution; were the two files swapped?");
  const format = given ?? solutionFormatOf(head, draft) ?? refuseUnknown(head.split("\n", 1)[0], lines.number + 1);
  draft.format = format;
  try {
    yield* FORMATS[format].read(lines, draft);
  } catch (error) {
    draft.fail(error);
  }
  return draft.finish();
}

/** The first lines of a text, normalised. */
export function textHeadOf(head: Uint8Array): string {
  const text = transcoderFor(head)(head.subarray(0, 1024));
  return normaliseHead(decodeText(text, 0, text.length));
}

function jsonReader(head: Uint8Array, draft: SolutionDraft, given?: SolutionFormat): ByteReader<void> | undefined {
  const start = textHeadOf(head);
  if (!(given === undefined ? FORMATS.json.matches(start) : given === "json")) return undefined;
  draft.format = "json";
  const [transcode, reader] = [transcoderFor(head), openJson(draft, start)];
  return { write: (chunk) => reader.write(transcode(chunk)), end: () => reader.end() };
}

/** Opens the reader of a solution that is not read by lines: a binary one, or JSON, which may be one long line. */
export function solutionByteReader(
  head: Uint8Array,
  draft: SolutionDraft,
  given: SolutionFormat | undefined,
): ByteReader<Solution<Float64Array>> | undefined {
  const binary = binaryFormatOf(head, draft.model)?.open(head, draft);
  if (binary && draft.written) draft.written.isBinary = true;
  const reader = binary ?? jsonReader(head, draft, given);
  const guarded = (work: () => void): void => {
    try {
      work();
    } catch (error) {
      draft.fail(error);
    }
  };
  return (
    reader && {
      write: (chunk) => guarded(() => reader.write(chunk)),
      end() {
        guarded(() => reader.end());
        return draft.finish();
      },
    }
  );
}
