#include "search/collage/scene/markers.hpp"

#include "image/plane.hpp"
#include "search/collage/scene/pyramid.hpp"

namespace ifsfit::collage {
namespace {

/// The corners of all lit squares of this side.
Bitmap eroded(Bitmap lit, int side) {
  for (int step = 1; step < side; ++step) {
    lit &= lit.shifted(1, 0);
    lit &= lit.shifted(0, 1);
  }
  return lit;
}

/// The share of the lit cells that lie in some lit square of this side.
double share_in_squares(const Bitmap& lit, int side) {
  Bitmap opened = eroded(lit, side);
  for (int step = 1; step < side; ++step) {
    opened |= opened.shifted(-1, 0);
    opened |= opened.shifted(0, -1);
  }
  return static_cast<double>(opened.count()) / static_cast<double>(lit.count());
}

/// Square markers leave no thinner part at all. Shrunk to their corners, they are loose dots again.
Markers find_squares(const Bitmap& lit) {
  int side = 1;
  while (side < tuning::kWidestMarker && share_in_squares(lit, side + 1) >= tuning::kThickShare)
    ++side;
  if (side < 2 || side == tuning::kWidestMarker) return {};
  const Bitmap dots = eroded(lit, side);
  const std::int64_t loose = count_isolated(dots);
  const int least = share_in_squares(lit, side) == 1 ? tuning::kLeastLooseExactMarkers
                                                     : tuning::kLeastLooseMarkers;
  // Equal pieces that never overlap are a stage's.
  if (loose < least || 2 * loose > dots.count()) return {};
  return {side, loose / tuning::kLooseMarkersPerLone};
}

/// Markers of any shape show where they lie alone.
Markers find_lone_markers(const Bitmap& lit) {
  std::vector<Blob> blobs = find_blobs(lit.as_plane()).all;
  std::ranges::stable_sort(blobs, {}, &Blob::pixels);
  const Size size = blobs[std::min<std::size_t>(1, blobs.size() - 1)].box.size();
  const int side = size.longer_side();
  if (side < 2 || side > tuning::kWidestMarker || std::abs(size.width - size.height) > 1) return {};
  const auto alone = std::ranges::count_if(
      blobs, [&](const Blob& blob) { return blob.box.size().longer_side() <= side + 1; });
  // A disc holds a square of 0.7 of its width.
  const bool overlap = blobs.back().pixels > 3 * static_cast<std::int64_t>(size.area());
  if (alone < tuning::kLeastLoneMarkers || !overlap ||
      share_in_squares(lit, (7 * side + 3) / 10) < tuning::kMarkerShare)
    return {};
  return {side, alone};
}

}  // namespace

Markers find_markers(const Bitmap& lit, const Options& options) {
  if (share_in_squares(lit, 2) < tuning::kThickShare) return {};
  const Markers lone = options.uses("lone-markers") ? find_lone_markers(lit) : Markers(),
                squares = options.uses("square-markers") ? find_squares(lit) : Markers();
  return squares.side > 0 ? Markers{squares.side, std::max(lone.alone, squares.alone)} : lone;
}

}  // namespace ifsfit::collage
