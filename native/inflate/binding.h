#pragma once

#include <napi.h>

namespace feastol::inflate {

// Returns the function for one stream that src/io/source/compression/gzip-native.ts describes.
Napi::Value NewInflater(const Napi::CallbackInfo& info);

}  // namespace feastol::inflate
