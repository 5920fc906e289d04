#include "task-pool.h"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <exception>

#include "../pages.h"

#ifndef _WIN32
#include <sys/stat.h>
#include <unistd.h>
#endif

namespace feastol::scan {
namespace {

template <class T>
void StoreArray(const Task& task, int from, int to) {
  const Array &source = task.operands[from], &target = task.operands[to];
  const size_t skipped = sizeof(T) * static_cast<size_t>(task.fields->store_from);
  const size_t bytes = sizeof(T) * static_cast<size_t>(task.fields->store_count);
  if (skipped > source.bytes || bytes > source.bytes - skipped || bytes > target.bytes) return;
  std::memcpy(target.data, static_cast<const uint8_t*>(source.data) + skipped, bytes);
}

// The file is read, not mapped: a mapped file that another process cuts short would end this one with SIGBUS. Returns
// the bytes read, which are fewer than asked for only at the file's end, or the negated errno.
int32_t ReadAt([[maybe_unused]] int file, [[maybe_unused]] uint8_t* to, [[maybe_unused]] size_t length,
               [[maybe_unused]] double offset) {
#ifdef _WIN32
  return -EBADF;
#else
  size_t done = 0;
  while (done < length) {
    const ssize_t count = pread(file, to + done, length - done, static_cast<off_t>(offset) + static_cast<off_t>(done));
    if (count == 0) break;
    if (count < 0 && errno != EINTR) return -errno;
    if (count > 0) done += static_cast<size_t>(count);
  }
  return static_cast<int32_t>(done);
#endif
}

// Reads a part with the start of the next, and sets `from` and `end` around the whole lines that are the part's own.
// Those begin after its first line feed. They end after the next part's first, or else after the last that was read.
void ReadPart(const Task& task) {
  Fields& fields = *task.fields;
  auto* text = static_cast<uint8_t*>(task.operands[kText].data);
  const auto length = static_cast<size_t>(fields.to_read);
  const bool fits = length + kPadding <= task.operands[kText].bytes && fields.offset >= 0 && fields.offset < 0x1p53;
  fields.filled = fits ? ReadAt(fields.file, text, length, fields.offset) : -EINVAL;
  fields.to_read = 0;
  const int32_t filled = std::max(fields.filled, 0);
  const auto after_line_feed = [&](int32_t from) {
    return static_cast<int32_t>(std::find(text + from, text + filled, '\n') - text) + 1;
  };
  fields.end = std::min(after_line_feed(std::clamp(fields.most, 0, filled)), filled);
  while (fields.end > 0 && text[fields.end - 1] != '\n') fields.end--;
  fields.from = std::min(after_line_feed(0), fields.end);
}

}  // namespace

// Some runtimes give JavaScript numbers of their own for files, and on Windows Node has its own table of descriptors.
bool CanRead([[maybe_unused]] int file, [[maybe_unused]] double inode, [[maybe_unused]] double size) {
#ifdef _WIN32
  return false;
#else
  struct stat status;
  return sizeof(off_t) >= 8 && fstat(file, &status) == 0 && S_ISREG(status.st_mode) &&
         static_cast<double>(status.st_ino) == inode && static_cast<double>(status.st_size) == size;
#endif
}

void RunTask(Kernel kernel, const Task& task) {
  if (task.fields->store_count > 0 && task.fields->store_from >= 0) {
    StoreArray<int32_t>(task, kIndices, kTargets);
    StoreArray<double>(task, kValues, kTargets + 1);
    task.fields->store_count = 0;
  }
  if (task.fields->to_read > 0) ReadPart(task);
  kernel(task);
}

void TaskPool::Start(int helpers) {
  try {
    while (static_cast<int>(helpers_.size()) < helpers) helpers_.emplace_back(&TaskPool::Serve, this);
  } catch (const std::exception&) {
    // The system has no more threads to give. Those that exist do all the work.
  }
}

void TaskPool::Stop() {
  {
    const std::lock_guard<std::mutex> lock(mutex_);
    stopping_ = true;
  }
  offered_.notify_all();
  for (std::thread& helper : helpers_) helper.join();
  helpers_.clear();
  untouched_.clear();
  stopping_ = false;
}

void TaskPool::Offer(size_t place, const Task& task) {
  {
    const std::lock_guard<std::mutex> lock(mutex_);
    if (place >= places_.size()) places_.resize(place + 1);
    places_[place] = {task, task.fields->turn, State::kWaiting};
  }
  offered_.notify_one();
}

bool TaskPool::Settle(size_t place, bool wanted) {
  std::unique_lock<std::mutex> lock(mutex_);
  if (place >= places_.size()) return false;
  Place& own = places_[place];
  if (wanted && own.state == State::kWaiting) Run(own, lock);
  while (own.state == State::kRunning) {
    if (Place* other = wanted ? FirstWaiting() : nullptr) {
      Run(*other, lock);
    } else {
      done_.wait(lock);
    }
  }
  const bool is_done = own.state == State::kDone;
  own.state = State::kIdle;
  return is_done;
}

void TaskPool::TouchAhead(Array memory) {
  {
    const std::lock_guard<std::mutex> lock(mutex_);
    untouched_.push_back(memory);
  }
  offered_.notify_all();
}

// The newest memory is taken first, since the caller has most likely written the older by now.
void TaskPool::TouchPage(std::unique_lock<std::mutex>& lock) {
  Array& memory = untouched_.back();
  const size_t in_page = (reinterpret_cast<uintptr_t>(memory.data) + memory.bytes - 1) % kHugePage + 1;
  const size_t bytes = std::min(memory.bytes, in_page);
  memory.bytes -= bytes;
  uint8_t* const start = static_cast<uint8_t*>(memory.data) + memory.bytes;
  if (memory.bytes == 0) untouched_.pop_back();
  lock.unlock();
  SupplyPages(start, bytes);
  lock.lock();
}

TaskPool::Place* TaskPool::FirstWaiting() {
  Place* first = nullptr;
  for (Place& place : places_) {
    if (place.state == State::kWaiting && (!first || place.turn < first->turn)) first = &place;
  }
  return first;
}

void TaskPool::Run(Place& place, std::unique_lock<std::mutex>& lock) {
  place.state = State::kRunning;
  lock.unlock();
  RunTask(kernel_, place.task);
  lock.lock();
  place.state = State::kDone;
  done_.notify_one();
}

void TaskPool::Serve() {
  std::unique_lock<std::mutex> lock(mutex_);
  while (!stopping_) {
    if (Place* place = FirstWaiting()) {
      Run(*place, lock);
    } else if (!untouched_.empty()) {
      TouchPage(lock);
    } else {
      offered_.wait(lock);
    }
  }
}

}  // namespace feastol::scan
