#include "pages.h"

#ifdef _WIN32
#include <windows.h>
#else
#include <sys/mman.h>
#endif

namespace feastol {
namespace {

// A multiple of the page size on every supported system.
constexpr uintptr_t kPage = 64 * 1024;

template <class Advise>
void OnWholePages(uint8_t* data, size_t bytes, Advise advise) {
  const size_t skipped = (kPage - reinterpret_cast<uintptr_t>(data) % kPage) % kPage;
  if (bytes >= skipped + kPage) advise(data + skipped, (bytes - skipped) / kPage * kPage);
}

}  // namespace

void PreferHugePages([[maybe_unused]] uint8_t* data, [[maybe_unused]] size_t bytes) {
#ifdef MADV_HUGEPAGE
  OnWholePages(data, bytes, [](void* start, size_t length) { madvise(start, length, MADV_HUGEPAGE); });
#endif
}

void SupplyPages([[maybe_unused]] uint8_t* data, [[maybe_unused]] size_t bytes) {
#ifdef __linux__
  // MADV_POPULATE_WRITE, which older headers lack, and older kernels refuse.
  constexpr int kPopulate = 23;
  OnWholePages(data, bytes, [](void* start, size_t length) { madvise(start, length, kPopulate); });
#endif
}

// The mapping takes one more huge page than it needs, so that the data can begin on the edge of one.
Mapping::Mapping(size_t bytes) : bytes_(((bytes + kHugePage - 1) / kHugePage + 1) * kHugePage) {
#ifdef _WIN32
  start_ = VirtualAlloc(nullptr, bytes_, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE);
#else
  start_ = mmap(nullptr, bytes_, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (start_ == MAP_FAILED) start_ = nullptr;
#endif
  if (start_) PreferHugePages(data(), bytes_ - kHugePage);
}

Mapping::~Mapping() {
#ifdef _WIN32
  if (start_) VirtualFree(start_, 0, MEM_RELEASE);
#else
  if (start_) munmap(start_, bytes_);
#endif
}

uint8_t* Mapping::data() const {
  return start_ ? static_cast<uint8_t*>(start_) + (0 - reinterpret_cast<uintptr_t>(start_)) % kHugePage : nullptr;
}

void ReleasePages(uint8_t* data, size_t bytes) {
  OnWholePages(data, bytes, [](void* start, size_t length) {
#if defined(_WIN32)
    VirtualAlloc(start, length, MEM_RESET, PAGE_READWRITE);
#elif defined(__APPLE__)
    madvise(start, length, MADV_FREE);
#else
    madvise(start, length, MADV_DONTNEED);
#endif
  });
}

}  // namespace feastol
