// Decodes a DEFLATE stream (RFC 1951) piece by piece. It accepts the same streams as zlib, and is about twice as fast
// on models, because it tests for the ends of its buffers once for each step and not for each byte.

#pragma once

#include <cstddef>

#include "huffman.h"

namespace feastol::inflate {

// One step reads fewer bytes than this: the longest header of a block has 563, and the last load takes 8.
constexpr size_t kInputMargin = 1024;
// One step writes fewer bytes than this: a match has up to 258, and is copied in whole pieces.
constexpr size_t kOutputMargin = 512;

// src/io/source/compression/gzip-native.ts has the same numbers.
enum class Status { kMore, kEnded, kInvalid };

struct Piece {
  // Decoding starts at this bit, and begins no step at or after byte `stop`. kInputMargin more bytes must follow that.
  const uint8_t* input;
  size_t bit, stop;
  // The first `written` bytes are the stream's latest, which matches refer to. `room` includes kOutputMargin.
  uint8_t* output;
  size_t written, room;
};

class Inflater {
 public:
  // Decodes until the stream, the input or the room ends, and advances the piece's `bit` and `written`.
  Status Run(Piece& piece);

 private:
  enum class Place { kBetweenBlocks, kInStoredBlock, kInCodedBlock };

  bool ReadHeader(Piece& piece);
  bool ReadCodes(Piece& piece);
  bool BuildCodes(const uint8_t* lengths, unsigned symbols, unsigned distances);
  void CopyStored(Piece& piece);
  bool Decode(Piece& piece);

  Place place_ = Place::kBetweenBlocks;
  bool is_last_block_ = false;
  size_t stored_bytes_ = 0;
  // Literals, lengths and the end of the block share one code.
  Code<288, 11> symbols_;
  Code<32, 10> distances_;
};

}  // namespace feastol::inflate
