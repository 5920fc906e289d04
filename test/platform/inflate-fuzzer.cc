// Inflates the fuzzer's bytes in pieces, in buffers with no more than their margins, and compares the outcome with
// zlib's.

#include <zlib.h>

#include <algorithm>
#include <cstdlib>
#include <vector>

#include "../../native/inflate/inflater.h"

using namespace feastol::inflate;
using Bytes = std::vector<uint8_t>;

namespace {

constexpr size_t kMostOutput = 1 << 17;

// Each returns the bytes that the whole stream takes, or 0 if it is invalid, cut short or too long.
size_t InflateByZlib(const uint8_t* data, size_t size, Bytes& content) {
  z_stream stream = {};
  inflateInit2(&stream, -MAX_WBITS);
  content.resize(kMostOutput + 1);
  stream.next_in = const_cast<uint8_t*>(data);
  stream.avail_in = static_cast<uInt>(size);
  stream.next_out = content.data();
  stream.avail_out = static_cast<uInt>(content.size());
  const bool ends = inflate(&stream, Z_FINISH) == Z_STREAM_END && stream.total_out <= kMostOutput;
  content.resize(stream.total_out);
  inflateEnd(&stream);
  return ends ? stream.total_in : 0;
}

size_t InflateInPieces(const uint8_t* data, size_t size, Bytes& content) {
  Inflater inflater;
  size_t bit = 0;
  for (Status status = Status::kMore; status != Status::kEnded;) {
    const size_t stop = std::min(size + 1, bit / 8 + 1 + size % 300);
    Bytes input(stop + kInputMargin, 0xff), output(2 * content.size() + kOutputMargin + 1 + size % 700);
    std::copy_n(data, std::min(size, input.size()), input.begin());
    std::copy(content.begin(), content.end(), output.begin());
    Piece piece = {input.data(), bit, stop, output.data(), content.size(), output.size()};
    status = inflater.Run(piece);
    bit = piece.bit;
    content.assign(output.data(), output.data() + piece.written);
    if (status == Status::kInvalid || bit > 8 * size || content.size() > kMostOutput) return 0;
  }
  return (bit + 7) / 8;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  Bytes expected, found;
  const size_t taken = InflateByZlib(data, size, expected);
  if (InflateInPieces(data, size, found) != taken || (taken > 0 && found != expected)) std::abort();
  return 0;
}
