#include "inflater.h"

#include <algorithm>

namespace feastol::inflate {
namespace {

constexpr unsigned kEndSymbol = 256, kMostSymbols = 286, kMostDistances = 30;

// The input from `bit` on, of which at least 57 bits are real.
inline uint64_t BitsAt(const uint8_t* input, size_t bit) {
  uint64_t word;
  std::memcpy(&word, input + bit / 8, sizeof word);
  return word >> bit % 8;
}

unsigned Take(Piece& piece, unsigned count) {
  const uint64_t bits = BitsAt(piece.input, piece.bit);
  piece.bit += count;
  return static_cast<unsigned>(bits & ((uint64_t{1} << count) - 1));
}

// Lengths start at 3, and every fourth symbol after the first eight adds an extra bit. The last length stands alone.
Entry MeaningOfSymbol(unsigned symbol) {
  if (symbol <= kEndSymbol) return symbol == kEndSymbol ? kEndOfBlock : Meaning(kLiteral, symbol);
  if (symbol >= kMostSymbols - 1) return symbol < kMostSymbols ? Meaning(kHasExtraBits, 258) : 0;
  const unsigned k = symbol - kEndSymbol - 1, extra = k < 4 ? 0 : k / 4 - 1;
  return Meaning(kHasExtraBits, 3 + (k < 4 ? k : (4 + k % 4) << extra), extra);
}

// Distances start at 1, and every second symbol after the first four adds an extra bit.
Entry MeaningOfDistance(unsigned k) {
  const unsigned extra = k < 2 ? 0 : k / 2 - 1;
  return k < kMostDistances ? Meaning(kHasExtraBits, 1 + (k < 2 ? k : (2 + k % 2) << extra), extra) : 0;
}

// A code's length is given as it is, or as a run: of the length before it (16), or of zeros (17 and 18).
Entry MeaningOfLength(unsigned symbol) { return Meaning(kLiteral, symbol); }

// May write up to 31 bytes past the match.
inline void CopyMatch(uint8_t* to, size_t distance, size_t length) {
  constexpr size_t kPiece = 16;
  const uint8_t* from = to - distance;
  if (distance < kPiece) {
    if (distance == 1) return void(std::memset(to, *from, length));
    for (size_t k = 0; k < length; k++) to[k] = from[k];
    return;
  }
  size_t k = 0;
  do {
    std::memcpy(to + k, from + k, kPiece);
    std::memcpy(to + k + kPiece, from + k + kPiece, kPiece);
  } while ((k += 2 * kPiece) < length);
}

}  // namespace

Status Inflater::Run(Piece& piece) {
  while (place_ != Place::kBetweenBlocks || !is_last_block_) {
    if (piece.bit / 8 >= piece.stop || piece.written + kOutputMargin >= piece.room) return Status::kMore;
    if (place_ == Place::kInStoredBlock) {
      CopyStored(piece);
    } else if (!(place_ == Place::kInCodedBlock ? Decode(piece) : ReadHeader(piece))) {
      return Status::kInvalid;
    }
  }
  return Status::kEnded;
}

bool Inflater::ReadHeader(Piece& piece) {
  is_last_block_ = Take(piece, 1);
  const unsigned type = Take(piece, 2);
  place_ = type == 0 ? Place::kInStoredBlock : Place::kInCodedBlock;
  if (type == 0) {
    piece.bit = (piece.bit + 7) / 8 * 8;
    stored_bytes_ = Take(piece, 16);
    return stored_bytes_ + Take(piece, 16) == 0xffff;
  }
  if (type != 1) return type == 2 && ReadCodes(piece);
  uint8_t fixed[288 + 32];
  for (unsigned k = 0; k < sizeof fixed; k++) fixed[k] = k < 144 ? 8 : k < 256 ? 9 : k < 280 ? 7 : k < 288 ? 8 : 5;
  return BuildCodes(fixed, 288, 32);
}

bool Inflater::ReadCodes(Piece& piece) {
  constexpr uint8_t kOrder[] = {16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15};
  const unsigned symbols = 257 + Take(piece, 5), distances = 1 + Take(piece, 5), given = 4 + Take(piece, 4);
  uint8_t own_lengths[sizeof kOrder] = {};
  for (unsigned k = 0; k < given; k++) own_lengths[kOrder[k]] = static_cast<uint8_t>(Take(piece, 3));
  Code<sizeof kOrder, 7> code;
  if (symbols > kMostSymbols || distances > kMostDistances || !code.Build(own_lengths, sizeof kOrder, MeaningOfLength))
    return false;

  uint8_t lengths[kMostSymbols + kMostDistances];
  for (unsigned k = 0; k < symbols + distances;) {
    const Entry entry = code.Short(BitsAt(piece.input, piece.bit));
    const unsigned symbol = entry >> 16;
    piece.bit += BitsOf(entry);
    const unsigned run = symbol < 16 ? 1 : symbol < 18 ? 3 + Take(piece, symbol - 14) : 11 + Take(piece, 7);
    if (!entry || (symbol == 16 && k == 0) || k + run > symbols + distances) return false;
    std::memset(lengths + k, symbol < 16 ? static_cast<int>(symbol) : symbol == 16 ? lengths[k - 1] : 0, run);
    k += run;
  }
  return lengths[kEndSymbol] > 0 && BuildCodes(lengths, symbols, distances);
}

bool Inflater::BuildCodes(const uint8_t* lengths, unsigned symbols, unsigned distances) {
  return symbols_.Build(lengths, symbols, MeaningOfSymbol) &&
         distances_.Build(lengths + symbols, distances, MeaningOfDistance);
}

void Inflater::CopyStored(Piece& piece) {
  const size_t bytes = std::min({stored_bytes_, piece.stop - piece.bit / 8, piece.room - piece.written});
  std::memcpy(piece.output + piece.written, piece.input + piece.bit / 8, bytes);
  piece.bit += 8 * bytes;
  piece.written += bytes;
  stored_bytes_ -= bytes;
  if (stored_bytes_ == 0) place_ = Place::kBetweenBlocks;
}

bool Inflater::Decode(Piece& piece) {
  // These are copies, since the compiler must assume that a written byte may change anything else.
  const uint8_t* const input = piece.input;
  uint8_t* const output = piece.output;
  const size_t stop = 8 * piece.stop, full = piece.room - kOutputMargin;
  size_t bit = piece.bit, written = piece.written;
  bool is_valid = true;
  // Each step looks up the next one's symbol in the bits that it has left, so that no load of input is waited for.
  Entry entry = symbols_.Short(BitsAt(input, bit));
  while (bit < stop && written < full) {
    uint64_t bits = BitsAt(input, bit);
    if (!entry) entry = symbols_.Any(bits);
    if (entry & kLiteral) {
      // These use up to 15 + 11 + 11 bits, and the next lookup 11 more.
      for (int count = 0; count < 3 && entry & kLiteral; count++) {
        output[written++] = static_cast<uint8_t>(entry >> 16);
        bit += BitsOf(entry);
        bits >>= BitsOf(entry);
        entry = symbols_.Short(bits);
      }
      continue;
    }
    bit += BitsOf(entry);
    if (!(entry & kHasExtraBits)) {
      is_valid = entry & kEndOfBlock;
      place_ = Place::kBetweenBlocks;
      break;
    }
    const size_t length = ValueOf(entry, bits);
    bits >>= BitsOf(entry);
    entry = distances_.Short(bits);
    // A length uses up to 20 bits, a short distance 23, and the next lookup 11. A long distance needs more.
    if (!entry) entry = distances_.Any(bits = BitsAt(input, bit));
    const size_t distance = ValueOf(entry, bits);
    bit += BitsOf(entry);
    is_valid = entry & kHasExtraBits && distance <= written;
    if (!is_valid) break;
    entry = symbols_.Short(bits >> BitsOf(entry));
    CopyMatch(output + written, distance, length);
    written += length;
  }
  piece.bit = bit;
  piece.written = written;
  return is_valid;
}

}  // namespace feastol::inflate
