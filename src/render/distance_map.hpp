#pragma once

#include <algorithm>
#include <vector>

#include "image/plane.hpp"

namespace ifsfit {

/// How far every cell of a plane is from the nearest that is not 0, in cells, to within 2%.
class DistanceMap {
 public:
  /// The plane is at least 2 cells wide and high.
  explicit DistanceMap(const Plane& plane);

  float of_cell(int x, int y) const { return distances_[static_cast<std::size_t>(y) * width_ + x]; }

  /// Between cells, whose centres have whole coordinates, it is interpolated. Beyond the plane, the
  /// way to its edge is added.
  float at(float x, float y) const {
    const float inside_x = std::min(std::max(x, 0.F), last_x_);
    const float inside_y = std::min(std::max(y, 0.F), last_y_);
    const int column = static_cast<int>(inside_x);
    const int row = static_cast<int>(inside_y);
    const float across = inside_x - static_cast<float>(column);
    const float* near = &distances_[row * width_ + column];
    const float* far = near + width_;
    const float on_near = near[0] + across * (near[1] - near[0]);
    const float on_far = far[0] + across * (far[1] - far[0]);
    return on_near + (inside_y - static_cast<float>(row)) * (on_far - on_near) +
           (std::abs(x - inside_x) + std::abs(y - inside_y));
  }

 private:
  int width_;
  float last_x_, last_y_;  // just short of the last centres, so that a next cell always exists
  std::vector<float> distances_;
};

}  // namespace ifsfit
