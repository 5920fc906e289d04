// Finds the entries of a shard whose index is marked. For a matrix given by columns, this picks out a few of its rows.

#pragma once

#include "input.h"

namespace feastol {

// Lists the positions of the marked entries in the thread slot's scratch, and sets the shard's `entries` to their
// number.
template <class Isa>
FEASTOL_NOINLINE int Gather(const Job& job, RowShard* shard, int thread_slot) {
  constexpr size_t kTogether = 64;
  const JobRecord& record = *job.record;
  const auto first = static_cast<size_t>(shard->first_entry), end = static_cast<size_t>(shard->end_entry);
  if (first > end || end > job.input.entries || (end - first) * sizeof(int32_t) > record.scratch_bytes)
    return kIrregular;
  const auto lowest = static_cast<uint32_t>(record.first_marked);
  const auto span = static_cast<uint32_t>(record.last_marked - record.first_marked);
  const uint8_t* marks = job.arena + record.marks + lowest;
  const int32_t* indices = job.input.indices;
  auto* found =
      reinterpret_cast<int32_t*>(job.arena + record.scratch + static_cast<size_t>(thread_slot) * record.scratch_bytes);
  size_t count = 0;
  for (size_t from = first; from < end; from += kTogether) {
    for (size_t k = 0; k < kTogether; k += kCacheLine / sizeof *indices)
      FEASTOL_PREFETCH(indices + from + k, 2 * kInputAhead * sizeof *indices);
    // Where few columns are marked, most entries are ruled out by the range, many at a time.
    uint32_t nearest = end - from < kTogether ? 0 : UINT32_MAX;
    for (size_t k = 0; end - from >= kTogether && k < kTogether; k++) {
      const uint32_t offset = static_cast<uint32_t>(indices[from + k]) - lowest;
      nearest = offset < nearest ? offset : nearest;
    }
    for (size_t k = from; nearest <= span && k < from + kTogether && k < end; k++) {
      const uint32_t offset = ReadOnce<Isa>(indices + k) - lowest;
      found[count] = static_cast<int32_t>(k);
      count += (offset <= span) & marks[offset <= span ? offset : 0];
    }
  }
  shard->entries = count;
  return 0;
}

}  // namespace feastol
