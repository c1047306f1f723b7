#include "ifs/framing.hpp"

#include <algorithm>
#include <cmath>

#include "ifs/chaos_game.hpp"
#include "ifsfit/base/error.hpp"

namespace ifsfit {
namespace {

/// Beyond this, the products of framing could overflow.
constexpr double kFarthest = 1e100;

std::pair<double, double> span_of(std::span<const Point> sample, double Point::*axis,
                                  bool may_be_endless) {
  constexpr std::ptrdiff_t kRare = 2000;  // one point in so many
  constexpr double kLongTails = 1.5;
  std::vector<double> values;
  for (const Point& point : sample) values.push_back(point.*axis);
  const auto [low, high] = std::ranges::minmax(values);
  if (!may_be_endless) return {low, high};
  const auto nth = [&](std::ptrdiff_t rank) {
    std::ranges::nth_element(values, values.begin() + rank);
    return values[rank];
  };
  const std::ptrdiff_t rare = std::ssize(values) / kRare;
  const double from = nth(rare), to = nth(std::ssize(values) - 1 - rare);
  return high - low > kLongTails * (to - from) ? std::pair{from, to} : std::pair{low, high};
}

}  // namespace

std::vector<Point> sample_attractor(const Code& code) {
  constexpr int kPoints = 200'000;
  std::vector<Point> sample;
  sample.reserve(kPoints + code.maps.size() * (code.maps.size() + 1));
  ChaosGame game(code, 0);
  for (int i = 0; i < kPoints; ++i) sample.push_back(game.next());
  // The tips of an attractor are rarely visited, and most are images of fixed points.
  for (const Map& inner : code.maps) {
    if (inner.probability == 0 || contractivity(code) >= 1) continue;
    sample.push_back(inner.affine.fixed_point());
    for (const Map& outer : code.maps) {
      if (outer.probability > 0) sample.push_back(outer.affine(inner.affine.fixed_point()));
    }
  }
  if (!std::ranges::all_of(sample,
                           [](Point p) { return std::abs(p.x) + std::abs(p.y) < kFarthest; })) {
    throw InputError("the code diverges: its points grow beyond all bounds");
  }
  return sample;
}

Bounds bounds_of(const Code& code, std::span<const Point> sample) {
  const auto [left, right] = span_of(sample, &Point::x, contractivity(code) >= 1);
  const auto [bottom, top] = span_of(sample, &Point::y, contractivity(code) >= 1);
  return {{left, bottom}, {right, top}};
}

Code moved(Code code, const Affine& change) {
  const Affine back = change.inverse();
  for (Map& map : code.maps) {
    const Affine& w = map.affine = change * map.affine * back;
    if (!std::isfinite(w.a + w.b + w.c + w.d + w.e + w.f)) {
      throw InputError("the code's numbers are too large to frame it");
    }
  }
  return code;
}

Framing frame_for(const Code& code) {
  constexpr int kSide = 600;
  constexpr double kMargin = 0.03;
  if (has_canvas(code)) return {code.canvas, {1, 0, 0, 1, 0, 0}};
  const Bounds bounds = bounds_of(code, sample_attractor(code));
  const double extent = std::max(bounds.width(), bounds.height());
  const Point centre = bounds.centre();
  const bool is_point = extent <= 1e-12 * (std::abs(centre.x) + std::abs(centre.y)) + 1 / kFarthest;
  const double scale = is_point ? 1 : (1 - 2 * kMargin) / extent;
  const auto pixels = [&](double length) {
    return std::max(kSide / 4,
                    static_cast<int>(std::lround((length * scale + 2 * kMargin) * kSide)));
  };
  const Size canvas =
      is_point ? Size{kSide, kSide} : Size{pixels(bounds.width()), pixels(bounds.height())};
  return {canvas,
          {scale, 0, 0, scale, 0.5 * canvas.width / kSide - scale * centre.x,
           0.5 * canvas.height / kSide - scale * centre.y}};
}

Code framed(const Code& code) {
  if (has_canvas(code)) return code;
  const auto [canvas, change] = frame_for(code);
  Code result = moved(code, change);
  result.canvas = canvas;
  return result;
}

}  // namespace ifsfit
