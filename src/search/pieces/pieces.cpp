#include "search/pieces/pieces.hpp"

#include <algorithm>
#include <map>

#include "image/plane.hpp"

namespace ifsfit {
namespace {

/// Each piece keeps a map of distances, so a huge mesh is coarsened to bound their memory.
constexpr int kFinestPieceMesh = 1024;
/// A label is a byte, and 0 is the background.
constexpr std::size_t kMostFlatColors = 255;
/// A colour is flat if so many of its pixels have it again to their right, among those that have
/// figure there. Two copies that overlap wholly reach a half, and a soft edge's shades next to
/// none.
constexpr double kFlatShare = 0.25;
/// Shades of one ink leave the paper's colour within 8 degrees of each other.
constexpr double kSameInkCosine = 0.99;

struct ColorTally {
  Color color;
  double pixels = 0, beside_figure = 0, beside_same = 0;
};

int key_of(Color color) { return color.red << 16 | color.green << 8 | color.blue; }

/// The figure's colours, commonest first; none unless all are flat.
std::vector<Color> flat_colors(const Target& target) {
  const std::vector<Color>& pixels = target.as_read().pixels;
  std::map<int, ColorTally> by_key;
  for (std::size_t at = 0; at < pixels.size(); ++at) {
    if (target.labels[at] == 0) continue;
    ColorTally& tally =
        by_key.try_emplace(key_of(pixels[at]), ColorTally{pixels[at]}).first->second;
    if (by_key.size() > kMostFlatColors) return {};
    ++tally.pixels;
    if (at + 1 == pixels.size() || target.labels[at + 1] == 0) continue;
    ++tally.beside_figure;
    tally.beside_same += pixels[at + 1] == pixels[at] ? 1 : 0;
  }
  std::vector<ColorTally> tallies;
  for (const auto& [key, tally] : by_key) {
    // An upright line of one pixel has other colours beside it, but only here and there.
    if (tally.beside_same < kFlatShare * tally.beside_figure &&
        tally.beside_figure > tally.pixels / 2) {
      return {};
    }
    tallies.push_back(tally);
  }
  std::ranges::stable_sort(tallies, std::greater(), &ColorTally::pixels);
  std::vector<Color> colors(tallies.size());
  std::ranges::transform(tallies, colors.begin(), &ColorTally::color);
  return colors;
}

}  // namespace

Mesh mesh_of_pieces(const Problem& problem, int cells, int most) {
  const Target& target = problem.target;
  cells = std::min(cells, kFinestPieceMesh);
  if (problem.settings.count("image.clusters") > 0) return make_mesh(target, cells);
  const std::vector<Color> colors = flat_colors(target);
  if (colors.size() <= target.palette.size() || std::ssize(colors) > most)
    return make_mesh(target, cells);
  Target by_color = target;
  by_color.palette = colors;
  for (std::size_t at = 0; at < by_color.labels.size(); ++at) {
    if (by_color.labels[at] == 0) continue;
    by_color.labels[at] =
        1 + std::ranges::find(colors, target.as_read().pixels[at]) - colors.begin();
  }
  return make_mesh(by_color, cells);
}

bool has_one_color(const Target& target) {
  const auto is_first_ink = [&](Color color) {
    return is_same_ink(target.palette.front(), color, target.background, kSameInkCosine);
  };
  return std::ranges::all_of(target.palette, is_first_ink) && flat_colors(target).size() < 2;
}

}  // namespace ifsfit
