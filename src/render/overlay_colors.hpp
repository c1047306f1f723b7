#pragma once

#include "ifsfit/ifs/code.hpp"

namespace ifsfit {

// Blue and orange stay apart for colour-blind readers.
inline constexpr Color kHitColor{0x30, 0x30, 0x30};
inline constexpr Color kMissColor{0x00, 0x72, 0xb2};
inline constexpr Color kExcessColor{0xe6, 0x9f, 0x00};

}  // namespace ifsfit
