// Drives the scanner's kernels without Node, for the fuzzer, ThreadSanitizer and qemu. It reads one text as every shape
// in turn, takes all that it can, and aborts unless each instruction set and thread count stores the same.
//
// The arrays are no longer than the kernels are told, and soon full, so that a sanitizer sees any step past their ends.
// SCAN_POWERS names a file with the table of src/io/scan/powers.ts.
//
//   scan-driver THREADS FILE...     prints how many records it took. With -DFUZZ, libFuzzer gives the texts

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <string>
#include <vector>

#include "../../native/scan/task-pool.h"

namespace feastol::scan {
namespace {

template <class T>
Array ArrayOf(std::vector<T>& items) {
  return {items.data(), items.size() * sizeof(T)};
}

std::vector<uint64_t>& Powers() {
  static std::vector<uint64_t> powers = [] {
    std::vector<uint64_t> words(1318);
    FILE* file = std::getenv("SCAN_POWERS") ? std::fopen(std::getenv("SCAN_POWERS"), "rb") : nullptr;
    if (!file || std::fread(words.data(), 8, words.size(), file) != words.size()) std::abort();
    std::fclose(file);
    return words;
  }();
  return powers;
}

struct Table {
  std::vector<uint8_t> pool;
  std::vector<uint32_t> offsets, slots;
  int32_t size = 0, mask = 0;

  explicit Table(size_t names) : pool(12 * names + kPadding), offsets(names + 1), slots(4 * names) {}
};

struct Block {
  Fields fields{};
  std::vector<uint8_t> text;
  std::vector<Record> records;
  std::vector<int32_t> indices, owners, stored_indices;
  std::vector<double> values, stored_values;
  std::vector<Pending> pending;

  explicit Block(size_t bytes)
      : text(bytes + kPadding),
        records(4 + bytes / 32),
        indices(2 + bytes / 16),
        owners(indices.size()),
        values(indices.size()),
        pending(indices.size()) {}
};

class Driver {
 public:
  size_t taken = 0;

  // `names` is a power of two.
  Driver(Kernel kernel, int file, size_t part_bytes, size_t names, int threads)
      : kernel_(kernel),
        file_(file),
        part_bytes_(part_bytes),
        rows_(names),
        columns_(names),
        labels_(names),
        others_(2),
        costs_(names),
        lower_(names),
        upper_(names),
        sides_(names, NAN),
        row_lower_(names),
        row_upper_(names),
        x_(names),
        types_(names),
        given_(names),
        integrality_(names),
        has_(names),
        forms_(1 << 14),
        last_runs_(names),
        blocks_(1 + 3 * static_cast<size_t>(threads), Block(part_bytes)),
        pool_(kernel) {
    for (uint32_t k = 0; k < 256; k++) keys_.push_back(0x9e3779b1 * (k + 1) * (k + 7));
    std::memcpy(others_.pool.data(), "objfree", 7);
    others_.offsets = {0, 3, 7};
    others_.size = 2;
    Index(others_, 7);
    pool_.Start(threads - 1);
  }

  // Everything that the text's passes have stored.
  std::string Read() {
    Pass(kScanRowNames, kTakeRowNames, rows_, {ArrayOf(types_)});
    Index(rows_, static_cast<int32_t>(rows_.slots.size() - 1));
    Pass(kScanEntries, kTakeColumns, columns_, {ArrayOf(costs_), ArrayOf(given_), ArrayOf(integrality_)});
    Pass(kScanSides, kTakeSides, rows_, {ArrayOf(sides_)});
    Pass(kScanTerms, kTakeCosts, columns_, {ArrayOf(costs_)});
    Pass(kScanTerms, kTakeRows, columns_, {ArrayOf(row_lower_), ArrayOf(row_upper_)});
    Index(columns_, static_cast<int32_t>(columns_.slots.size() - 1));
    Pass(kScanEntries, kTakeQuadratic, columns_, {});
    std::vector<double> bound_types = {'u' | 'p' << 8, 2, NAN, NAN, 0, 1, 'b' | 'v' << 8, 3, 0, 1, 1, 0};
    const Array lower = ArrayOf(lower_), upper = ArrayOf(upper_), given = ArrayOf(given_);
    Pass(kScanMpsBounds, kTakeMpsBounds, columns_, {lower, upper, given, ArrayOf(integrality_), ArrayOf(bound_types)});
    Pass(kScanLpBounds, kTakeLpBounds, columns_, {lower, upper, given});
    Pass(kScanColumnNames, kTakeColumnNames, columns_, {ArrayOf(integrality_)});
    for (const Operation shape : {kScanValues, kScanCells}) {
      Pass(shape, kTakeValues, columns_, {ArrayOf(x_), ArrayOf(has_), ArrayOf(forms_)});
    }
    Pass(kScanAnyLines, kTakeAnyLines, columns_, {});

    std::vector<double> defaults = {1, 2, 3}, settled(sides_.size());
    std::vector<int32_t> cases(6);
    RunAlone(kSettleSides, {ArrayOf(sides_), ArrayOf(settled), ArrayOf(sides_), ArrayOf(x_), ArrayOf(types_)});
    RunAlone(kSettleBounds, {lower, upper, given, ArrayOf(defaults), ArrayOf(cases)});
    RunAlone(kNarrowBinaries, {lower, upper, given, ArrayOf(integrality_), ArrayOf(last_runs_), ArrayOf(cases)});
    RunAlone(kSumProducts, {ArrayOf(costs_), ArrayOf(x_), ArrayOf(defaults)});
    for (auto* doubles : {&costs_, &lower_, &upper_, &row_lower_, &row_upper_, &x_}) Keep(ArrayOf(*doubles));
    for (auto* bytes : {&types_, &integrality_, &has_}) Keep(ArrayOf(*bytes));
    for (Table* table : {&rows_, &columns_, &labels_}) Keep({table->pool.data(), table->offsets[table->size]});
    return stored_;
  }

 private:
  void Keep(Array array) { stored_.append(static_cast<const char*>(array.data), array.bytes); }

  Task TaskOf(Fields& fields, Operation operation, Block& block, Table& names, Table& others,
              const std::vector<Array>& targets) {
    fields.operation = operation;
    fields.infinite_bound = 1e20;
    fields.names = names.size;
    fields.mask = names.mask;
    fields.other_names = others.size;
    fields.other_mask = others.mask;
    Task task{&fields,
              {ArrayOf(block.text), ArrayOf(block.records), ArrayOf(block.indices), ArrayOf(block.values),
               ArrayOf(block.pending), ArrayOf(block.owners), ArrayOf(keys_), ArrayOf(Powers()), ArrayOf(names.pool),
               ArrayOf(names.offsets), ArrayOf(names.slots), ArrayOf(others.pool), ArrayOf(others.offsets),
               ArrayOf(others.slots)}};
    for (size_t k = 0; k < targets.size(); k++) task.operands[kTargets + k] = targets[k];
    return task;
  }

  void RunAlone(Operation operation, const std::vector<Array>& targets) {
    Fields fields{};
    kernel_(TaskOf(fields, operation, blocks_[0], columns_, others_, targets));
  }

  void Index(Table& table, int32_t mask) {
    Fields fields{};
    table.mask = mask;
    kernel_(TaskOf(fields, kFillSlots, blocks_[0], table, table, {}));
    if (!fields.found) std::abort();
  }

  Task ScanOf(Block& block, Operation shape, Table& names) {
    block.fields.delimiter = ",; \t"[part_bytes_ % 4];
    block.fields.keeps_names_whole = part_bytes_ / 4 % 2;
    return TaskOf(block.fields, shape, block, names, others_,
                  {ArrayOf(block.stored_indices), ArrayOf(block.stored_values)});
  }

  // Reads the file's parts as one shape, with the threads ahead. The lines that straddle two parts are left out.
  void Pass(Operation shape, Operation take, Table& names, const std::vector<Array>& targets) {
    Table& searched = take == kTakeColumns ? rows_ : names;
    is_open_ = previous_ = 0;
    for (size_t part = 0, asked = 0;; part++) {
      for (; asked < part + blocks_.size(); asked++) {
        Block& block = blocks_[asked % blocks_.size()];
        block.fields.file = file_;
        block.fields.offset = static_cast<double>(asked * part_bytes_);
        block.fields.to_read = static_cast<int32_t>(part_bytes_);
        block.fields.most = block.fields.to_read - 20;
        block.fields.turn = static_cast<int32_t>(asked);
        pool_.Offer(asked % blocks_.size(), ScanOf(block, shape, searched));
      }
      Block& block = blocks_[part % blocks_.size()];
      pool_.TouchAhead({columns_.pool.data(), columns_.pool.size()});
      if (!pool_.Settle(part % blocks_.size(), true) || block.fields.filled < 0) std::abort();
      for (TakeAll(block, take, names, targets); block.fields.count > 1; TakeAll(block, take, names, targets)) {
        block.fields.from = block.records[block.fields.count - 1].start;
        if (block.fields.from == block.fields.end) break;
        RunTask(kernel_, ScanOf(block, shape, searched));
      }
      // The block's next task stores some entries, into arrays of just their size.
      block.fields.store_count = static_cast<int32_t>(block.indices.size() / 2);
      block.stored_indices.resize(block.indices.size() / 2);
      block.stored_values.resize(block.indices.size() / 2);
      if (static_cast<size_t>(block.fields.filled) < part_bytes_) break;
    }
    for (size_t place = 0; place < blocks_.size(); place++) pool_.Settle(place, false);
  }

  // Takes each stretch of records that the kernel will, and passes over the unit that it leaves.
  void TakeAll(Block& block, Operation take, Table& names, const std::vector<Array>& targets) {
    Table& others = take == kTakeRows ? labels_ : others_;
    for (int32_t first = 0; first < block.fields.count - 1;) {
      // The table is given more slots while the threads are searching it, as the reader does.
      if (names.size > names.mask / 2 && names.size > 2)
        Index(names, names.mask == 0 ? GrownMask(names.size) : 2 * names.mask + 1);
      Fields fields{};
      fields.first = first;
      fields.count = block.fields.count;
      fields.pending_count = block.fields.pending_count;
      fields.most = static_cast<int32_t>(costs_.size());
      fields.is_open = is_open_;
      fields.previous = previous_ - 1;
      fields.flags = fields.surveys = fields.takes_points = 1;
      fields.kinds = 1 << kLine | 1 << kAnnotated | 1 << kNumbered;
      kernel_(TaskOf(fields, take, block, names, others, targets));
      names.size = fields.names;
      others.size = fields.other_names;
      is_open_ = fields.is_open;
      previous_ = fields.previous + 1;
      taken += static_cast<size_t>(fields.first - first);
      if (take == kTakeColumns || take == kTakeRows || take == kTakeQuadratic) {
        const auto from = static_cast<size_t>(block.records[first].index);
        const size_t count = static_cast<size_t>(block.records[fields.first].index) - from;
        Keep({block.indices.data() + from, 4 * count});
        Keep({block.values.data() + from, 8 * count});
        kernel_(TaskOf(fields, kFindRepeats, block, names, others, {ArrayOf(last_runs_)}));
      }
      for (first = fields.first + 1; first < block.fields.count && block.records[first].start == kNotFirst;) first++;
    }
  }

  static int32_t GrownMask(int32_t names) {
    int32_t mask = 7;
    while (mask / 2 < names) mask = 2 * mask + 1;
    return mask;
  }

  const Kernel kernel_;
  const int file_;
  const size_t part_bytes_;
  Table rows_, columns_, labels_, others_;
  std::vector<double> costs_, lower_, upper_, sides_, row_lower_, row_upper_, x_;
  std::vector<uint8_t> types_, given_, integrality_, has_, forms_;
  std::vector<int32_t> last_runs_;
  std::vector<uint32_t> keys_;
  std::vector<Block> blocks_;
  int32_t is_open_ = 0, previous_ = 0;
  std::string stored_;
  // The pool is declared last, so that its threads end first.
  TaskPool pool_;
};

std::vector<Kernel> WiderKernels() {
#if defined(FEASTOL_X64)
  if (__builtin_cpu_supports("avx512bw")) return {ScanAvx2, ScanAvx512};
  return {__builtin_cpu_supports("avx2") ? ScanAvx2 : ScanPortable};
#elif defined(FEASTOL_ARM64)
  return {ScanNeon};
#else
  return {ScanPortable};
#endif
}

size_t Compare(int file, size_t part_bytes, size_t names, int threads) {
  Driver plain(ScanPortable, file, part_bytes, names, 1);
  const std::string expected = plain.Read();
  for (const Kernel kernel : WiderKernels()) {
    if (Driver(kernel, file, part_bytes, names, threads).Read() == expected) continue;
    std::fprintf(stderr, "two builds of the scanner disagree\n");
    std::abort();
  }
  return plain.taken;
}

}  // namespace
}  // namespace feastol::scan

#ifdef FUZZ
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  static const int file = memfd_create("text", 0);
  if (ftruncate(file, 0) != 0 || pwrite(file, data, size, 0) != static_cast<ssize_t>(size)) std::abort();
  feastol::scan::Compare(file, 400 + size % 700, size % 3 == 0 ? 4 : 64, 1);
  return 0;
}
#else
int main(int count, char** words) {
  size_t taken = 0;
  for (int k = 2; k < count; k++) {
    const int file = open(words[k], O_RDONLY);
    taken += feastol::scan::Compare(file, 4096 + static_cast<size_t>(k), 1 << 15, std::atoi(words[1]));
    close(file);
  }
  std::printf("%zu taken\n", taken);
}
#endif
