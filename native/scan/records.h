// What a scan has written so far: its records, and the entries that they share.

#pragma once

#include "decimal.h"
#include "fields.h"
#include "lookups.h"

namespace feastol::scan {
namespace {

// What a scan has made of a unit. One that is kJoined has become part of the record before it.
enum class Found { kBlank, kRegular, kJoined, kIrregular };

struct Records {
  const Fields request;
  const Text text;
  const Decimals decimals;
  const Span<Record> records;
  const Span<int32_t> indices;
  const Span<double> values;
  Record* next;
  // The entries so far, and how many more names the arrays have room for.
  size_t entries = 0;
  ptrdiff_t room;
  bool needs_sifting = false;
  WaitingNumber* const waiting;
  size_t num_waiting = 0;

  // `batch` has room for kNumberBatch.
  SCAN_INLINE Records(const Task& task, WaitingNumber* batch)
      : request(*task.fields),
        text(Span<const uint8_t>(task, kText).data),
        decimals(task),
        records(task, kRecords),
        indices(task, kIndices),
        values(task, kValues),
        next(records.data),
        room(static_cast<ptrdiff_t>(Least(Least(indices.length, values.length), Span<Pending>(task, kPending).length))),
        waiting(batch) {}

  // A line of fields may take two records and two entries, and one more record marks the end.
  bool HasRoom() const { return records.data + records.length - next >= 3 && room >= 2; }

  SCAN_INLINE Record& AddRecord(Kind kind) {
    next->start = kNotFirst;
    next->index = static_cast<int32_t>(entries);
    next->kind = kind;
    return *next++;
  }

  SCAN_INLINE void SetName(Record& record, Text name, size_t length) const {
    record.name = static_cast<uint32_t>(name - text);
    record.name_length = static_cast<uint8_t>(length);
  }

  // Adds an entry, and gives the place for its index.
  SCAN_INLINE int32_t* AddEntry(double value) {
    room--;
    values[entries] = value;
    return &indices[entries++];
  }

  // As AddEntry, for the number that the text spells, which is converted with its batch.
  SCAN_INLINE int32_t* AddEntryOf(Text start, Text end) {
    const int digit = SingleDigit(start, end);
    if (digit != 0) return AddEntry(digit);
    waiting[num_waiting] = {start, end, &values[entries]};
    int32_t* const index = AddEntry(0);
    if (++num_waiting == kNumberBatch) FinishNumbers();
    return index;
  }

  SCAN_INLINE void FinishNumbers() {
    if (num_waiting == 0) return;
    needs_sifting |= Decimals::ConvertNumbers(decimals, waiting, num_waiting);
    num_waiting = 0;
  }

  // The record that a unit may join, or null.
  SCAN_INLINE Record* Last() const { return next > records.data && next[-1].kind != kIrregular ? next - 1 : nullptr; }

  // Drops the entries that are zero or in free rows. A record with an unknown row or an irregular number becomes
  // irregular.
  SCAN_INLINE void Sift() {
    size_t kept = 0;
    for (Record* record = records.data; record + 1 < next; record++) {
      const int32_t from = record->index;
      record->index = static_cast<int32_t>(kept);
      for (int32_t k = from; k < record[1].index; k++) {
        if (indices[k] == kNotFound || IsNan(values[k])) record->kind = kIrregular;
        if (indices[k] < 0 || values[k] == 0) continue;
        indices[kept] = indices[k];
        values[kept++] = values[k];
      }
    }
    entries = kept;
    next[-1].index = static_cast<int32_t>(kept);
  }

  // Whether some entry's index is not above that of the entry before it, other than at the start of a row or column.
  // Counting all such entries, and taking away those at the starts, needs no branch on the lengths.
  SCAN_INLINE bool HasFalls(bool of_terms) const {
    size_t falls = 0;
    for (size_t k = 1; k < entries; k++) falls += indices[k] <= indices[k - 1];
    int32_t counted = 0;
    for (const Record* record = records.data + 1; record + 1 < next; record++) {
      const bool goes_on = of_terms && record[-1].kind != kIrregular && record[-1].extra == kNoRelation;
      if (goes_on || record->index == counted || static_cast<size_t>(record->index) == entries) continue;
      counted = record->index;
      falls -= indices[counted] <= indices[counted - 1];
    }
    return falls > 0;
  }
};

}  // namespace
}  // namespace feastol::scan
