#pragma once

#include <cstddef>

#include "ifsfit/ifs/code.hpp"

namespace ifsfit {

inline constexpr int kMaxMaps = 1000;
/// In a code's file of JSON, XML or a program's text.
inline constexpr int kMaxLiteralNesting = 32, kMaxLiteralValues = 100 * kMaxMaps;
inline constexpr int kMaxSide = 20'000;
inline constexpr std::size_t kMaxPictureBytes = 512 << 20;
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
inline constexpr std::size_t kMaxPixels = 500'000;  // or a fuzzer's time goes into filling them
#else
inline constexpr std::size_t kMaxPixels = 100'000'000;
#endif

/// The size of a picture or canvas. Throws InputError if it is empty or beyond the limits.
Size checked_size(double width, double height);

/// Whether the code has maps, finite numbers and probabilities to pick by. It is quick.
bool is_usable(const Code& code);
/// Throws InputError, with the cause, if it has not.
void require_usable(const Code& code);

/// Throws InputError unless the code is usable, within the limit of maps, and has an attractor.
void require_drawable(const Code& code);

}  // namespace ifsfit
