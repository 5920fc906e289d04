// gzip where there is no zlib. fflate inflates it, but does not check a member against its trailer.

import { libraries } from "#libraries";
import { joined } from "../../text/bytes.js";
import { DEFLATED_STEP, decompressedLimit } from "../../text/limits.js";
import { crc32 } from "./crc32.js";
import { BAD_CHECK, corrupt, decoderFailed, sizeLimiter } from "./guards.js";
import { hasTrailerAt, TRAILER_BYTES } from "./gzip-trailer.js";

export function gunzipWithFflate(compressed: Uint8Array): Uint8Array {
  const chunks: Uint8Array[] = [];
  const limited = sizeLimiter(decompressedLimit(compressed.length));
  let [crc, size] = [0, 0];
  const decoder = new (libraries.fflate().Gunzip)((chunk) => {
    chunks.push(limited(chunk));
    crc = crc32(chunk, crc);
    size += chunk.length;
  });
  decoder.onmember = (start) => {
    if (!hasTrailerAt(compressed, start - TRAILER_BYTES, crc, size)) corrupt("gzip", BAD_CHECK);
    [crc, size] = [0, 0];
  };
  // As in zlib, zeros may pad the file. The last trailer may itself end in zeros, or be nothing else.
  const end = compressed.findLastIndex((byte) => byte !== 0) + 1;
  try {
    for (let p = 0; p < end; p += DEFLATED_STEP) decoder.push(compressed.subarray(p, Math.min(p + DEFLATED_STEP, end)));
  } catch (error) {
    decoderFailed("gzip", error);
  }
  for (let p = end - TRAILER_BYTES; p <= end + 1; p++)
    if (hasTrailerAt(compressed, p, crc, size)) return joined(chunks);
  corrupt("gzip", "it does not end with its checksum");
}
