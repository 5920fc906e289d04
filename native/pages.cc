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
