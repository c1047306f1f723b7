#include <cmath>

#include "image/restoration/quantile.hpp"
#include "image/restoration/restoration.hpp"
#include "image/restoration/tuning.hpp"

namespace ifsfit::restoration {
namespace {

/// A picture seen from one of its sides: places along it, and depths into the picture.
struct Side {
  Picture& picture;
  bool vertical, far;

  int length() const { return vertical ? picture.size.height : picture.size.width; }
  int room() const { return vertical ? picture.size.width : picture.size.height; }
  Color& at(int place, int depth) const {
    const std::size_t across = far ? room() - 1 - depth : depth, width = picture.size.width;
    return picture.pixels[vertical ? place * width + across : across * width + place];
  }
};

/// Most of a picture is paper, and the brightest part is, however it is lit.
int paper_level(const Picture& picture) {
  constexpr std::size_t kSamples = 2000;
  std::vector<int> levels;
  for (std::size_t at = 0; at < picture.pixels.size(); at += picture.pixels.size() / kSamples | 1)
    levels.push_back(luminance(picture.pixels[at]));
  return quantile_of(levels, 0.6);
}

/// For each place, how far the dark band reaches; empty if this side has none.
std::vector<int> band_depths(const Side& side, int paper) {
  constexpr int kClear = 6;  // pixels beyond the band, of which the first may be blurred
  const int deepest = static_cast<int>(kDeepestEdge * side.room());
  std::vector<int> depths(side.length()), places;
  for (int place = 0; place < side.length(); ++place) {
    // Light may fall off towards this side, so the band is set against the paper near it.
    const int near =
        std::max(luminance(side.at(place, deepest)), luminance(side.at(place, deepest / 2)));
    const double dark = kDarkEdge * std::clamp(near, paper * 2 / 3, paper);
    int& depth = depths[place];
    while (depth < deepest && luminance(side.at(place, depth)) < dark) ++depth;
    // One that goes on is another side's band, or the figure.
    if (depth > 0 && depth < deepest) places.push_back(place);
  }
  if (static_cast<double>(places.size()) < kEdgeLength * side.length()) return {};

  // A line through the medians of both halves, since a page may lie askew.
  const auto half = [&](bool second) {
    std::vector<int> along(places.begin() + (second ? std::ssize(places) / 2 : 0),
                           places.end() - (second ? 0 : std::ssize(places) / 2)),
        deep;
    for (const int place : along) deep.push_back(depths[place]);
    return Point{1.0 * quantile_of(along, 0.5), 1.0 * quantile_of(deep, 0.5)};
  };
  const Point first = half(false), second = half(true);
  const auto line = [&](int place) {
    return first.y + (second.y - first.y) * (place - first.x) / (second.x - first.x);
  };
  const auto plain = std::ranges::count_if(places, [&](int place) {
    bool clear = std::abs(depths[place] - line(place)) <= kEdgeRoughness;
    for (int beyond = 2; clear && beyond < kClear; ++beyond)
      clear = luminance(side.at(place, depths[place] + beyond)) > kDarkEdge * paper * 2 / 3;
    return clear;
  });
  if (std::max(first.y, second.y) < kShallowestEdge ||
      static_cast<double>(plain) < kPlainEdgeShare * static_cast<double>(places.size()))
    return {};
  for (int place = 0; place < side.length(); ++place)
    depths[place] = std::clamp(static_cast<int>(line(place) + kEdgeRoughness) + 2, 0, deepest);
  return depths;
}

}  // namespace

bool paint_over_dark_edges(Picture& picture) {
  if (std::min(picture.size.width, picture.size.height) < kLeastSide) return false;
  const int paper = paper_level(picture);
  if (paper < kLeastPaper) return false;
  bool painted = false;
  for (const auto& [vertical, far] :
       {std::pair{false, false}, {false, true}, {true, false}, {true, true}}) {
    const Side side{picture, vertical, far};
    const std::vector<int> depths = band_depths(side, paper);
    for (int place = 0; place < std::ssize(depths); ++place) {
      // The brightest of a few, so that a figure beside the band is not drawn out over it.
      Color inner = side.at(place, depths[place]);
      for (const int shift : {-40, -15, 15, 40}) {
        const int other = std::clamp(place + shift, 0, side.length() - 1);
        if (luminance(inner) < kDarkEdge * luminance(side.at(other, depths[other])))
          inner = side.at(other, depths[other]);
      }
      for (int depth = 0; depth < depths[place]; ++depth) side.at(place, depth) = inner;
      painted = true;
    }
  }
  return painted;
}

}  // namespace ifsfit::restoration
