// A gzip member ends with the CRC-32 of its content, and then its size modulo 2^32.

import { unsignedAt } from "../../text/bytes.js";

export const TRAILER_BYTES = 8;

export function hasTrailerAt(bytes: Uint8Array, p: number, crc: number, size: number): boolean {
  return unsignedAt(bytes, p, 4) === crc && unsignedAt(bytes, p + 4, 4) === size % 2 ** 32;
}
