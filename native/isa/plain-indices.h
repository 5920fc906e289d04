// Eight column indices, or a mask for each, in plain loops that a compiler may vectorise. x86.h has the same members.

#pragma once

#include <cstdint>
#include <cstring>

namespace feastol {
namespace {

struct PlainIndices {
  uint32_t lane[8];

  template <class Combine>
  static PlainIndices Each(PlainIndices a, PlainIndices b, Combine combine) {
    for (int l = 0; l < 8; l++) a.lane[l] = combine(a.lane[l], b.lane[l]);
    return a;
  }

  static PlainIndices Load(const int32_t* from) {
    PlainIndices loaded;
    std::memcpy(loaded.lane, from, sizeof loaded.lane);
    return loaded;
  }
  static void LoadFours(const int32_t* from, const size_t* starts, PlainIndices* steps) {
    for (int k = 0; k < 4; k++) {
      for (int l = 0; l < 8; l++) steps[k].lane[l] = static_cast<uint32_t>(from[starts[l] + k]);
    }
  }
  static PlainIndices Zero() { return {}; }
  friend PlainIndices operator|(PlainIndices a, PlainIndices b) {
    return Each(a, b, [](uint32_t p, uint32_t q) { return p | q; });
  }
  friend PlainIndices Equal(PlainIndices a, PlainIndices b) {
    return Each(a, b, [](uint32_t p, uint32_t q) { return p == q ? ~0u : 0u; });
  }
  friend PlainIndices Max(PlainIndices a, PlainIndices b) {
    return Each(a, b, [](uint32_t p, uint32_t q) { return p > q ? p : q; });
  }
  friend PlainIndices AtMost(PlainIndices a, PlainIndices b) { return Equal(Max(a, b), b); }
  bool Any() const { return (lane[0] | lane[1] | lane[2] | lane[3] | lane[4] | lane[5] | lane[6] | lane[7]) != 0; }
  void Store(uint32_t* to) const { std::memcpy(to, lane, sizeof lane); }
};

}  // namespace
}  // namespace feastol
