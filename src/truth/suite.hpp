#pragma once

#include <cstdint>
#include <string>

#include "ifsfit/image/picture.hpp"

namespace ifsfit {

inline constexpr int kSuitePictures = 24;

struct SuitePicture {
  std::string name;  ///< Such as "07-sheared-3-colored". It does not depend on the seed.
  Code code;
  Picture picture;
};

/// The picture with this index, from 0. Seed 0 gives the fixed set. People cite that set, so its
/// pictures must never change: a new kind gets a new index.
SuitePicture suite_picture(int index, std::uint64_t seed);

/// A study of all methods on the pictures, which lie beside it.
std::string suite_study(std::uint64_t seed);

}  // namespace ifsfit
