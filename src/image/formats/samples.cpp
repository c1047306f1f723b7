#include "image/formats/samples.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/npy.hpp"
#include "ifs/limits.hpp"
#include "ifsfit/base/error.hpp"
#include "image/formats/formats.hpp"

namespace ifsfit {
namespace {

/// The values that become 0 and 255.
struct Scale {
  double low = 0, high = 0;

  double level(double value) const {
    if (!std::isfinite(value) || !(high > low)) return 0;
    // Halves, so that the span of the largest numbers does not overflow.
    const double share = (value / 2 - low / 2) / (high / 2 - low / 2);
    return share > 0 ? std::min(255.0, 255 * share) : 0;
  }
};

Scale range_of(const Samples& samples, int first_channel, int channels) {
  Scale found{std::numeric_limits<double>::infinity(), -std::numeric_limits<double>::infinity()};
  for (std::size_t pixel = 0; pixel < samples.size.area(); ++pixel) {
    for (int channel = first_channel; channel < first_channel + channels; ++channel) {
      const double value = samples.at(pixel * samples.channels + channel);
      if (std::isfinite(value)) found = {std::min(found.low, value), std::max(found.high, value)};
    }
  }
  return found;
}

Scale scale_of(const Samples& samples, int first_channel, int channels, bool stretches) {
  if (samples.white > 0) return {0, samples.white};
  const Scale found = range_of(samples, first_channel, channels);
  if (stretches || found.low < 0) return found;
  return {0, found.high <= 1 ? 1 : std::max(255.0, found.high)};
}

/// N x 2 or N x 3, also transposed, or with an axis of length 1, as OpenCV's contours have.
bool is_list_of_points(std::vector<std::size_t> shape) {
  const bool is_colored_line = shape.size() == 3 && shape[2] == 3;
  if (shape.size() > 3 || is_colored_line) return false;
  std::erase(shape, 1);
  if (shape.size() != 2) return false;
  const auto [coordinates, points] = std::ranges::minmax(shape);
  return (coordinates == 2 || coordinates == 3) && points > 2 * coordinates;
}

}  // namespace

Picture picture_of(const Samples& samples) {
  constexpr double kLostToRounding = 1e-4;
  const int colors = samples.channels < 3 ? 1 : 3;
  const Scale scale = scale_of(samples, 0, colors, colors == 1);
  Picture picture = Picture::filled(samples.size, kBlack);
  picture.fine.reserve(colors * samples.size.area());
  bool is_deep = false;
  for (std::size_t pixel = 0; pixel < samples.size.area(); ++pixel) {
    const auto read = [&](int channel) {
      const double level = scale.level(samples.at(pixel * samples.channels + channel));
      const auto rounded = static_cast<std::uint8_t>(std::lround(level));
      picture.fine.push_back(static_cast<float>(level));
      is_deep |= std::abs(level - rounded) > kLostToRounding;
      return rounded;
    };
    const std::uint8_t first = read(0);
    picture.pixels[pixel] =
        colors == 1 ? Color{first, first, first} : Color{first, read(1), read(2)};
  }
  if (!is_deep) picture.fine = std::vector<float>();
  if (samples.channels == colors) return picture;
  Scale opacity = scale_of(samples, colors, 1, false);
  // Reals from 0 to 1 may overshoot, by rounding or resampling.
  if (samples.white == 0 && range_of(samples, colors, 1).high < 2)
    opacity.high = std::min(opacity.high, 1.0);
  for (std::size_t pixel = 0; pixel < samples.size.area(); ++pixel)
    picture.alpha.push_back(
        std::lround(opacity.level(samples.at(pixel * samples.channels + colors))));
  if (std::ranges::min(picture.alpha) == 255) picture.alpha = std::vector<std::uint8_t>();
  return picture;
}

Samples samples_shaped(const std::vector<std::size_t>& shape, bool are_truth_values) {
  if (!are_truth_values && is_list_of_points(shape)) {
    throw InputError(fmt::format(
        "an array of ({}) is a list of points, and no picture. Count the points on a grid first, "
        "as with numpy.histogram2d: see \"Lists of points\" in docs/pictures.md",
        fmt::join(shape, ", ")));
  }
  if (shape.size() != 2 && (shape.size() != 3 || shape[2] < 1 || shape[2] > 4)) {
    throw InputError(
        fmt::format("a picture's array is rows x columns, with up to 4 channels after "
                    "those, but this one is ({})",
                    fmt::join(shape, ", ")));
  }
  return {checked_size(static_cast<double>(shape[1]), static_cast<double>(shape[0])),
          shape.size() == 3 ? static_cast<int>(shape[2]) : 1};
}

Picture decode_npy(std::string_view bytes) {
  const NpyArray array(bytes);
  Samples samples = samples_shaped(array.shape(), array.kind() == 'b');
  samples.at = [&](std::size_t index) { return array[index]; };
  if (array.kind() == 'u' && array.item_bytes() == 2) samples.white = 65535;
  // Bytes of 0 and 1 are a mask, and not two shades of black.
  if (array.kind() == 'u' && array.item_bytes() == 1 &&
      (samples.channels > 1 || range_of(samples, 0, 1).high > 1))
    samples.white = 255;
  return picture_of(samples);
}

}  // namespace ifsfit
