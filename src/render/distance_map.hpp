#pragma once

#include <vector>

#include "image/plane.hpp"

namespace ifsfit {

/// How far every cell of a plane is from the nearest that is not 0, in cells, to within 2%.
class DistanceMap {
 public:
  explicit DistanceMap(const Plane& plane);

  Size size() const { return size_; }
  float of_cell(int x, int y) const {
    return distances_[static_cast<std::size_t>(y) * size_.width + x];
  }

 private:
  Size size_;
  std::vector<float> distances_;
};

}  // namespace ifsfit
