// Advice to the operating system about an arena's memory. Both act on the whole pages inside the range.

#pragma once

#include <cstddef>
#include <cstdint>

namespace feastol {

// Asks for huge pages, which are quicker to fill and to stream.
void PreferHugePages(uint8_t* data, size_t bytes);

// Gives the memory back now. The range stays readable, and its contents are lost.
void ReleasePages(uint8_t* data, size_t bytes);

}  // namespace feastol
