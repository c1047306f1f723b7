#pragma once

#include <functional>

#include "ifsfit/image/picture.hpp"

namespace ifsfit {

/// Pixels as numbers of any depth: grey, grey and alpha, RGB, or RGB and alpha.
struct Samples {
  Size size;
  int channels = 1;
  double white = 0;  ///< The value of full brightness and of full alpha; 0 if the type has none.
  /// The channels of a pixel follow each other. What is not finite counts as the least value.
  std::function<double(std::size_t index)> at;
};

/// Without a `white`, the grey values span the scale, and colours go from 0 to 1, to 255 or to
/// their largest. The picture keeps what 8 bits would lose.
Picture picture_of(const Samples& samples);

/// The size and channels of an array of rows x columns, or rows x columns x channels. Throws
/// InputError for another shape.
/// It also refuses the shape of a list of points, unless the values cannot be coordinates.
Samples samples_shaped(const std::vector<std::size_t>& shape, bool are_truth_values);

}  // namespace ifsfit
