// Pages of memory: advice to the operating system about them, and mappings of our own.

#pragma once

#include <cstddef>
#include <cstdint>

namespace feastol {

constexpr size_t kHugePage = 2 << 20;

// Hints for the whole pages in memory that JavaScript owns. After ReleasePages the contents are lost, but the memory
// may still be read.
void PreferHugePages(uint8_t* data, size_t bytes);
void ReleasePages(uint8_t* data, size_t bytes);

// Has the system supply the pages now, where it can, so that the thread that writes to them need not wait. No contents
// change, so this is harmless even on memory that is in use or has been freed.
void SupplyPages(uint8_t* data, size_t bytes);

// Zeroed memory straight from the system, on huge pages where it has them, that can be given back at once.
class Mapping {
 public:
  explicit Mapping(size_t bytes);
  Mapping(const Mapping&) = delete;
  Mapping& operator=(const Mapping&) = delete;
  ~Mapping();

  // The mapped memory, or null if the system had none to give.
  uint8_t* data() const;

 private:
  size_t bytes_;
  void* start_;
};

}  // namespace feastol
