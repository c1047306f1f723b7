#include <array>
#include <cmath>
#include <numeric>

#include "image/restoration/restoration.hpp"
#include "image/restoration/tuning.hpp"

namespace ifsfit::restoration {

std::optional<Picture> with_full_range(const Picture& picture) {
  if (picture.fine.empty()) return {};
  const bool grey = picture.fine.size() == picture.pixels.size();
  auto [low, high] = std::ranges::minmax(picture.fine);
  const auto is_flat = [&](float level) {
    return grey && static_cast<double>(std::ranges::count(picture.fine, level)) >=
                       kFlatBackgroundShare * static_cast<double>(picture.fine.size());
  };
  const bool narrow = high > low && high - low < kNarrowSpan;
  const bool on_black = is_flat(low), on_white = !on_black && is_flat(high);
  if (!narrow && !on_black && !on_white) return {};
  if (!grey) low = 0;  // or the hues would change

  Picture full = picture;
  for (float& level : full.fine) level = high > low ? (level - low) / (high - low) * 255 : level;
  const auto rounded = [&](float level) {
    return static_cast<std::uint8_t>(on_black   ? std::ceil(level)
                                     : on_white ? std::floor(level)
                                                : std::round(level));
  };
  for (std::size_t at = 0; at < full.pixels.size(); ++at) {
    const float* levels = &full.fine[grey ? at : 3 * at];
    full.pixels[at] = {rounded(levels[0]), rounded(levels[grey ? 0 : 1]),
                       rounded(levels[grey ? 0 : 2])};
  }
  return full;
}

int threshold_for_depth(const Plane& contrast, int usual) {
  std::array<double, 256> ink{};
  for (const std::uint8_t value : contrast.values) ink[value] += value;
  if (1 - contrast.share(Box::of(contrast.size)) < kFlatBackgroundShare) return usual;
  const double all = std::accumulate(ink.begin(), ink.end(), 0.0);
  double held = std::accumulate(ink.begin() + std::min(usual, 256), ink.end(), 0.0);
  if (held >= kEnoughInk * all) return usual;
  int threshold = std::min(usual, 256);
  while (threshold > 1 && held < kNearlyAllInk * all) held += ink[--threshold];
  return threshold;
}

}  // namespace ifsfit::restoration
