import type { OpenFile } from "../scan/runtime.js";
import { decompressedLimit } from "../text/limits.js";

/** How much of the file, as it is stored, has been read. A pipe has no total. */
export interface Progress {
  bytes: number;
  totalBytes?: number;
}

/** What is known of a file while it is being read. */
export interface FileSource extends Progress {
  isCompressed?: boolean;
  /** Set while a regular file is open. */
  file?: OpenFile;
  /** Whether the file should be a solution. Only such a file may be a workbook. */
  isSolution: boolean;
  /** Whether the addon may be used to decompress the file. */
  mayUseAddon?: boolean;
  /** The buffer into which the reader would like the next bytes of text, if it has one. */
  nextBuffer(): Uint8Array | undefined;
}

/** How long a file is read before the event loop has a turn. */
export const TURN_MS = 10;

/** Compression shrinks a model's text by at least about this factor. */
const LEAST_COMPRESSION_RATIO = 3;

/** Estimates the least and the most bytes of text in the file, of which `seen` have been read. */
export function textBytesOf({ totalBytes, isCompressed }: FileSource, seen: number): [least: number, most: number] {
  if (totalBytes === undefined) return [seen, Infinity];
  return isCompressed
    ? [Math.max(seen, LEAST_COMPRESSION_RATIO * totalBytes), decompressedLimit(totalBytes)]
    : [totalBytes, totalBytes];
}
