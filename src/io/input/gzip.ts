// The gzip container of RFC 1952, around inflate.ts.

import { isGzip } from "./encoding.js";
import { corruptGzip } from "./fault.js";
import { Inflater } from "./inflate.js";
import { unpackedLimit } from "./limits.js";

const DEFLATE = 8;
const FLAGS = { headerCheck: 2, extra: 4, name: 8, comment: 16, reserved: 0xe0 };

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
});

function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (let p = 0; p < bytes.length; p++) crc = (crc >>> 8) ^ CRC_TABLE[(crc ^ bytes[p]) & 0xff];
  return ~crc;
}

function skipHeader(inflater: Inflater): void {
  const skipBytes = (count: number): void => {
    for (let k = 0; k < count; k++) inflater.bits(8);
  };
  skipBytes(2);
  if (inflater.bits(8) !== DEFLATE) corruptGzip("unknown compression method");
  const flags = inflater.bits(8);
  if (flags & FLAGS.reserved) corruptGzip("unknown header flags");
  skipBytes(6);
  if (flags & FLAGS.extra) skipBytes(inflater.bits(16));
  for (const text of [FLAGS.name, FLAGS.comment]) {
    if (flags & text) skipBytes(inflater.rest().indexOf(0) + 1 || Infinity);
  }
  if (flags & FLAGS.headerCheck) skipBytes(2);
}

/** The content of all the members, each checked against its CRC and length. */
export function gunzip(packed: Uint8Array): Uint8Array {
  const inflater = new Inflater(packed, unpackedLimit(packed.length));
  const word = (): number => inflater.bits(16) | (inflater.bits(16) << 16);
  do {
    const first = inflater.size;
    skipHeader(inflater);
    inflater.inflate();
    const member = inflater.output.subarray(first, inflater.size);
    if (word() !== crc32(member)) corruptGzip("incorrect data check");
    if (word() !== (member.length | 0)) corruptGzip("incorrect length check");
  } while (isGzip(inflater.rest()));
  // As in zlib, zeros may pad the file.
  if (inflater.rest()[0] > 0) corruptGzip("other data follows it");
  return inflater.output.subarray(0, inflater.size);
}
