// Converts decimal text to the correctly rounded double. NaN means that the text is no number, or is a rare case that
// is left to the general reader: a tie between two doubles, a subnormal, or an overflow.

#pragma once

#include "span.h"

namespace feastol::scan {
namespace {

SCAN_INLINE bool IsDigit(uint8_t byte) { return static_cast<uint8_t>(byte - '0') <= 9; }

SCAN_INLINE double WithSign(double size, bool is_negative) {
  return BitCast<double>(BitCast<uint64_t>(size) | uint64_t{is_negative} << 63);
}

// The value of text that is one digit with any minus before it, or else 0.
SCAN_INLINE int SingleDigit(Text start, Text end) {
  const bool is_negative = *start == '-';
  const int digit = start[is_negative] - '0';
  return end - start == 1 + is_negative && digit >= 0 && digit <= 9 ? (is_negative ? -digit : digit) : 0;
}

struct ScannedNumber {
  double value;
  Text end;
};

// A number that is still to be converted.
struct WaitingNumber {
  Text start, end;
  double* value;
};
constexpr size_t kNumberBatch = 64;

class Decimals {
 public:
  explicit Decimals(const Task& task)
      : powers_(Span<const uint64_t>(task, kPowers).data), text_(Span<const uint8_t>(task, kText).data) {}

  // Parses the unsigned number at `start`. With `takes_d`, its exponent may be written with Fortran's D.
  SCAN_INLINE ScannedNumber ScanNumber(Text start, bool takes_d) const {
    const Layout layout = LayoutAt(start);
    return Finish(start, layout, Join(layout), takes_d);
  }

  // The number that all of the text from `start` up to `end` spells. The byte at `end` is a blank.
  SCAN_INLINE double NumberIn(Text start, Text end) const {
    if (end - start == 1 && IsDigit(*start)) return *start - '0';
    return ConvertApart(*this, start, end);
  }

  // Converts each number as NumberIn does, and returns whether one is zero or irregular. A conversion is a long chain
  // of steps that each wait for the last, so each third of it is done for the whole batch, where the chains overlap.
  SCAN_NOINLINE static bool ConvertNumbers(Decimals decimals, const WaitingNumber* numbers, size_t count) {
    Layout layouts[kNumberBatch];
    Eights eights[kNumberBatch];
    for (size_t k = 0; k < count; k++) layouts[k] = decimals.LayoutAt(AfterSign(numbers[k].start));
    for (size_t k = 0; k < count; k++) eights[k] = Join(layouts[k]);
    bool is_odd = false;
    for (size_t k = 0; k < count; k++) {
      const auto [start, end, value] = numbers[k];
      *value = Signed(start, end, decimals.Finish(AfterSign(start), layouts[k], eights[k], true));
      is_odd |= !(Abs(*value) > 0);
    }
    return is_odd;
  }

 private:
  // Where the table of 128-bit powers starts in the task's powers, which src/io/scan/powers.ts fills.
  static constexpr int32_t kWidePowers = 48;
  static constexpr int32_t kLowestPower = -326, kHighestPower = 308;
  // assembly/scan/decimal.ts derives these constants, and the method of Scaled.
  static constexpr int32_t kLog2Ten = 217706;
  static constexpr int64_t kSignificandBias = 1023 + 52, kMostFieldBeforeCarries = 2046 - 2;
  static constexpr uint64_t kCutDigitsDoubt = 16 + 2;

  // The number is whole·10^exponent, or a little more if digits past the 19th `are_cut`.
  struct Digits {
    uint64_t whole = 0;
    int32_t exponent = 0;
    bool are_cut = false;
  };

  // Where some digits and any point end, how many digits there are, and how many follow the point. `last` is what
  // JoinDigits takes. The end is null unless the digits can be taken with no loop.
  struct Layout {
    Text end;
    uint32_t count, decimals, last;
  };

  SCAN_INLINE static Text AfterSign(Text start) { return start + ((*start == '-') | (*start == '+')); }

  SCAN_INLINE static double Signed(Text start, Text end, ScannedNumber number) {
    return number.end == end ? WithSign(number.value, *start == '-') : NotANumber();
  }

  // The digits must be in one chunk. The chunk that ends with them is read too, so they may not open the text.
  SCAN_INLINE Layout LayoutAt(Text start) const {
    const uint64_t others = Bytes::NonDigits(start) | uint64_t{3} << kChunk;
    const auto before = static_cast<uint32_t>(TrailingZeros(others));
    const bool has_point = start[before] == '.';
    const auto length = static_cast<uint32_t>(TrailingZeros(others & (others - has_point)));
    const uint32_t count = length - has_point;
    if (SCAN_RARELY(length >= kChunk || count == 0 || start - text_ < static_cast<ptrdiff_t>(kChunk))) return {};
    return {start + length, count, count - before, has_point ? count - before : count};
  }

  SCAN_INLINE static Eights Join(const Layout& layout) {
    return SCAN_RARELY(!layout.end) ? Eights{} : Bytes::JoinDigits(layout.end, layout.count, layout.last);
  }

  // Reads any exponent after the digits at `start`, and rounds the number.
  SCAN_INLINE ScannedNumber Finish(Text start, const Layout& layout, const Eights& eights, bool takes_d) const {
    Digits digits = {(eights.second * uint64_t{100000000} + eights.third) * 100000000 + eights.fourth,
                     -static_cast<int32_t>(layout.decimals), false};
    Text p = layout.end;
    if (SCAN_RARELY(!p || eights.first != 0 || eights.second >= 1000)) {
      // A copy, so that the usual path keeps its digits in registers.
      Digits many;
      p = TakeDigits(start, many);
      if (!p) return {NotANumber(), start};
      digits = many;
    }

    const uint8_t letter = *p | 0x20;
    if (letter == 'e' || (takes_d && letter == 'd')) {
      Text next = p + 1 + (p[1] == '+' || p[1] == '-');
      if (IsDigit(*next)) {
        int32_t written = 0;
        for (; IsDigit(*next); next++) {
          if (written > 9999) return {NotANumber(), start};
          written = written * 10 + (*next - '0');
        }
        digits.exponent += p[1] == '-' ? -written : written;
        p = next;
      }
    }
    return {digits.whole == 0 ? 0 : Scaled(digits), p};
  }

  // Takes any number of digits and any point, and returns the place after them. Null means that there are no digits.
  SCAN_NOINLINE static Text TakeDigits(Text start, Digits& digits) {
    Text p = AddDigits(start, false, digits);
    const bool has_point = *p == '.';
    if (has_point) p = AddDigits(p + 1, true, digits);
    return p - start > has_point ? p : nullptr;
  }

  SCAN_NOINLINE static double ConvertApart(Decimals decimals, Text start, Text end) {
    return Signed(start, end, decimals.ScanNumber(AfterSign(start), true));
  }

  // Appends the digits at `p`, and returns the place after them.
  static Text AddDigits(Text p, bool in_fraction, Digits& digits) {
    for (; IsDigit(*p); p++) {
      const bool fits = digits.whole < 1000000000000000000;
      if (fits) digits.whole = digits.whole * 10 + (*p - uint64_t{'0'});
      digits.are_cut |= !fits && *p != '0';
      digits.exponent += !fits - in_fraction;
    }
    return p;
  }

  // Rounds the digits by the method of Eisel and Lemire, or returns NaN if the rounding is in doubt.
  SCAN_INLINE double Scaled(const Digits& digits) const {
    if (digits.exponent < kLowestPower || digits.exponent > kHighestPower) return NotANumber();
    const uint64_t* power = powers_ + kWidePowers + 2 * (digits.exponent - kLowestPower);
    const size_t zeros = LeadingZeros(digits.whole);
    const uint64_t normal = digits.whole << zeros;
    uint64_t high = HighProduct(normal, power[0]);
    const uint64_t dropped = 10 + (high >> 63), half = uint64_t{1} << (dropped - 1);
    if (SCAN_RARELY(half - (high & (2 * half - 1)) <= (digits.are_cut ? kCutDigitsDoubt : 1))) {
      if (digits.are_cut) return NotANumber();
      const uint64_t more = HighProduct(normal, power[1]), low = normal * power[0] + more;
      high += low < more;
      const uint64_t rest = high & (2 * half - 1);
      if ((rest == half && low == 0) || (rest == half - 1 && low >= ~uint64_t{1})) return NotANumber();
    }
    const int64_t binary = (kLog2Ten * digits.exponent >> 16) + kSignificandBias + static_cast<int64_t>(dropped) -
                           static_cast<int64_t>(zeros);
    if (binary < 0 || binary > kMostFieldBeforeCarries) return NotANumber();
    // The significand's leading bit adds 1 to the exponent field, and a carry out of the rounding adds 1 more.
    return BitCast<double>((static_cast<uint64_t>(binary) << 52) + (((high >> (dropped - 1)) + 1) >> 1));
  }

  const uint64_t* powers_;
  Text text_;
};

}  // namespace
}  // namespace feastol::scan
