// The sizes past which a file is refused. docs/formats.md states them.

export const MIB = 2 ** 20;

/** An LP objective or a JSON solution may stand on one line, so this is generous. */
export const MAX_LINE_BYTES = 256 * MIB;
export const MAX_NAME_BYTES = 65_536;
/** All the row names together, and all the column names. */
export const MAX_NAMES_BYTES = 2047 * MIB;
/** Rows, and columns. An array of names cannot be much longer in V8. */
export const MAX_NAMES = 100_000_000;
export const MAX_FILE_BYTES = 65_536 * MIB;
/** JSON is parsed as one string. */
export const MAX_JSON_BYTES = 500 * MIB;

/** Real models pack by up to about 50 times, and deflate reaches 1,032. */
const MAX_PACKING = 250;

/** The most that `packedBytes` of gzip may unpack to. */
export function unpackedLimit(packedBytes: number): number {
  return Math.min(MAX_FILE_BYTES, Math.max(128 * MIB, MAX_PACKING * packedBytes));
}

export function sizeText(bytes: number): string {
  return bytes >= 4096 * MIB ? `${Math.round(bytes / (1024 * MIB))} GiB` : `${Math.round(bytes / MIB)} MiB`;
}
