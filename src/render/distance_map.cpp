#include "render/distance_map.hpp"

#include <opencv2/imgproc.hpp>

namespace ifsfit {

DistanceMap::DistanceMap(const Plane& plane) : size_(plane.size), distances_(plane.size.area()) {
  cv::Mat clear(plane.size.height, size_.width, CV_8U);
  std::ranges::transform(plane.values, clear.data, [](std::uint8_t value) { return value == 0; });
  cv::Mat distances(plane.size.height, size_.width, CV_32F, distances_.data());
  // The 5 x 5 chamfer works in whole numbers and on one thread, unlike the exact transform.
  cv::distanceTransform(clear, distances, cv::DIST_L2, cv::DIST_MASK_5);
}

}  // namespace ifsfit
