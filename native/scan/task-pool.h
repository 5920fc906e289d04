// Shares a scanner's tasks among threads. Any thread takes the task whose turn is first.

#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>
#include <vector>

#include "task.h"

namespace feastol::scan {

// Whether `file` is a descriptor that this code can read, of the file with this inode and size.
bool CanRead(int file, double inode, double size);

// Does a task's three stages, each if it is asked for: it stores the entries of the block that the task's arrays held
// before, reads the next part of the file into them, and runs the operation.
void RunTask(Kernel kernel, const Task& task);

// Only one thread may call these functions.
class TaskPool {
 public:
  explicit TaskPool(Kernel kernel) : kernel_(kernel) {}
  ~TaskPool() { Stop(); }

  void Start(int helpers);
  // Waits for the running tasks, and ends the threads.
  void Stop();

  // `place` must be free: new, or settled since its last offer.
  void Offer(size_t place, const Task& task);
  // Takes the task back, and returns whether it is done. If it is `wanted`, this thread works until it is.
  bool Settle(size_t place, bool wanted);
  // Has threads that find no task touch this memory, which the caller is about to write from its start. They begin at
  // its end.
  void TouchAhead(Array memory);

 private:
  enum class State { kIdle, kWaiting, kRunning, kDone };
  struct Place {
    Task task;
    int32_t turn = 0;
    State state = State::kIdle;
  };

  Place* FirstWaiting();
  void Run(Place& place, std::unique_lock<std::mutex>& lock);
  void TouchPage(std::unique_lock<std::mutex>& lock);
  void Serve();

  const Kernel kernel_;
  std::mutex mutex_;
  std::condition_variable offered_, done_;
  // A deque keeps its elements in place as it grows.
  std::deque<Place> places_;
  std::deque<Array> untouched_;
  std::vector<std::thread> helpers_;
  bool stopping_ = false;
};

}  // namespace feastol::scan
