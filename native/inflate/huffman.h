// The prefix codes of DEFLATE (RFC 1951, section 3.2.2), for decoding.

#pragma once

#include <cstdint>
#include <cstring>

namespace feastol::inflate {

constexpr unsigned kLongestCode = 15;

// What a code stands for, in 32 bits. From the lowest: the number of bits in the code and its extra bits together (8),
// the number in the code alone (4), the flags below (4), and the symbol's base value (16). An entry of zero is no code.
using Entry = uint32_t;
constexpr Entry kLiteral = 1 << 12, kEndOfBlock = 1 << 13, kHasExtraBits = 1 << 14;

constexpr Entry Meaning(Entry flag, unsigned base, unsigned extra_bits = 0) { return base << 16 | flag | extra_bits; }
constexpr unsigned BitsOf(Entry entry) { return entry & 63; }

// The entry's base value plus its extra bits. `bits` starts with its code.
constexpr unsigned ValueOf(Entry entry, uint64_t bits) {
  return (entry >> 16) + static_cast<unsigned>((bits & ((uint64_t{1} << BitsOf(entry)) - 1)) >> (entry >> 8 & 15));
}

// Codes of up to kTableBits are looked up in one step. The longer ones are rare, and are found bit by bit.
template <unsigned kSymbols, unsigned kTableBits>
class Code {
 public:
  // Makes the code in which each of `count` symbols has the given length, or 0 for none. Returns false unless the codes
  // use every string of bits just once. Like zlib, it also allows no code at all, or a single one of one bit.
  template <class MeaningOf>
  bool Build(const uint8_t* lengths, unsigned count, MeaningOf meaning_of) {
    std::memset(counts_, 0, sizeof counts_);
    for (unsigned symbol = 0; symbol < count; symbol++) counts_[lengths[symbol]]++;
    unsigned next[kLongestCode + 1] = {}, used = 0;
    int unused_strings = 1;
    for (unsigned length = 1; length <= kLongestCode; length++) {
      next[length] = used;
      used += counts_[length];
      unused_strings = 2 * unused_strings - counts_[length];
    }
    if (unused_strings != 0 && (used > 1 || used != counts_[1])) return false;
    for (unsigned symbol = 0; symbol < count; symbol++) {
      if (const unsigned length = lengths[symbol])
        sorted_[next[length]++] = meaning_of(symbol) + (length << 8) + length;
    }
    FillTable();
    return true;
  }

  // The entry of the code that `bits` starts with, if it is short. Otherwise it is zero.
  Entry Short(uint64_t bits) const { return table_[bits & ((1 << kTableBits) - 1)]; }

  // The same for a code of any length. The codes of one length are consecutive numbers, in the order of `sorted_`.
  Entry Any(uint64_t bits) const {
    unsigned offset = 0, place = 0;
    for (unsigned length = 1; length <= kLongestCode; length++, bits >>= 1) {
      offset = 2 * offset + (bits & 1);
      if (offset < counts_[length]) return sorted_[place + offset];
      offset -= counts_[length];
      place += counts_[length];
    }
    return 0;
  }

 private:
  // A code's first bit is the lowest of its place. The table for one more bit is the last one twice, with the codes of
  // that length added.
  void FillTable() {
    const Entry* entry = sorted_;
    unsigned reversed = 0;
    table_[0] = 0;
    for (unsigned length = 1, half = 1; length <= kTableBits; length++, half *= 2) {
      std::memcpy(table_ + half, table_, half * sizeof *table_);
      for (unsigned k = 0; k < counts_[length]; k++) {
        table_[reversed] = *entry++;
        // Adds 1 to the code, whose last bit is the highest of `reversed`.
        unsigned bit = half;
        for (; reversed & bit; bit /= 2) reversed ^= bit;
        reversed |= bit;
      }
    }
  }

  Entry table_[1 << kTableBits], sorted_[kSymbols];
  uint16_t counts_[kLongestCode + 1];
};

}  // namespace feastol::inflate
