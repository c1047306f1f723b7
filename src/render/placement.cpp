#include "render/placement.hpp"

#include <algorithm>
#include <cmath>

#include "ifs/framing.hpp"
#include "ifsfit/render/metrics.hpp"
#include "render/view.hpp"

namespace ifsfit {
namespace {

/// Through the centres of the outermost pixels, in the coordinates of a code.
Bounds bounds_of_figure(const Target& target) {
  const auto [width, height] = target.picture.size;
  const double side = target.picture.size.longer_side();
  Bounds bounds{{1, 1}, {0, 0}};
  auto label = target.labels.begin();
  for (int y = height - 1; y >= 0; --y) {
    for (int x = 0; x < width; ++x) {
      if (*label++ == 0) continue;
      const Point at{(x + 0.5) / side, (y + 0.5) / side};
      bounds = {{std::min(bounds.low.x, at.x), std::min(bounds.low.y, at.y)},
                {std::max(bounds.high.x, at.x), std::max(bounds.high.y, at.y)}};
    }
  }
  return bounds;
}

std::ptrdiff_t misses(std::span<const Point> sample, const Affine& change, const Target& target) {
  const Size size = target.picture.size;
  return std::ranges::count_if(sample, [&](Point point) {
    const auto [x, y] = change(point);
    const auto pixel = pixel_index(size, {x * size.longer_side(), y * size.longer_side()});
    return !pixel || target.labels[*pixel] == 0;
  });
}

double overlap(const Code& code, const Mesh& mesh) {
  return measure(code, mesh).intersection_over_union();
}

/// A bounding box is a pixel or more off, as an attractor's tips are seldom hit. So each side of
/// the box is moved, in ever smaller steps, while that fits better.
Code aligned(Code code, const Bounds& box, const Mesh& mesh) {
  const double width = std::max(box.width(), 1.0 / mesh.scale);
  const double height = std::max(box.height(), 1.0 / mesh.scale);
  double best = overlap(code, mesh);
  for (double cells = 4; cells > 0.03; cells /= 2) {
    constexpr int kMostRounds = 8;
    for (int round = 0; round < kMostRounds; ++round) {
      const double before = best;
      for (const double step : {cells / mesh.scale, -cells / mesh.scale}) {
        const double x = step / (width + std::abs(step)), y = step / (height + std::abs(step));
        for (const Affine& change :
             {Affine{.e = step}, Affine{.f = step}, Affine{.a = 1 + x, .e = -x * box.low.x},
              Affine{.a = 1 + x, .e = -x * box.high.x}, Affine{.d = 1 + y, .f = -y * box.low.y},
              Affine{.d = 1 + y, .f = -y * box.high.y}}) {
          Code trial = moved(code, change);
          const double now = overlap(trial, mesh);
          if (now <= best) continue;
          best = now;
          code = std::move(trial);
        }
      }
      if (best == before) break;
    }
  }
  return code;
}

}  // namespace

bool fits_canvas(const Target& target, const Code& code) {
  const Size picture = target.picture.size;
  const double scale = 1.0 * picture.longer_side() / std::max(1, code.canvas.longer_side());
  const double slack = 1 + scale;  // each may have been rounded to its pixels
  return std::abs(scale * code.canvas.width - picture.width) <= slack &&
         std::abs(scale * code.canvas.height - picture.height) <= slack;
}

Code placed_on(const Target& target, const Code& code) {
  if (has_canvas(code)) return code;
  const Code unit = framed(code);
  const std::vector<Point> sample = sample_attractor(unit);
  const Bounds from = bounds_of(unit, sample), to = bounds_of_figure(target);
  // A point or a line has no extent to stretch.
  const auto ratio = [](double wanted, double present) {
    return wanted > 0 && present > 1e-6 ? wanted / present : 1;
  };
  const double across = ratio(to.width(), from.width()), up = ratio(to.height(), from.height());
  const auto change = [&](double vertical) {
    return Affine{.a = across,
                  .d = vertical,
                  .e = to.centre().x - across * from.centre().x,
                  .f = to.centre().y - vertical * from.centre().y};
  };
  constexpr int kClearly = 20;  // a twentieth of the points
  const bool upside_down = misses(sample, change(-up), target) + std::ssize(sample) / kClearly <
                           misses(sample, change(up), target);
  constexpr int kFinestMesh = 1200;
  const Mesh mesh = make_mesh(target, kFinestMesh);
  Code placed = aligned(moved(unit, change(upside_down ? -up : up)), to, mesh);
  // A table written by `convert` is in place already.
  constexpr double kNoise = 0.01;
  if (overlap(code, mesh) > std::max(kNoise, overlap(placed, mesh) - kNoise)) placed = code;
  placed.canvas = target.picture.size;
  placed.background = target.background;
  for (Map& map : placed.maps) map.color = target.palette.front();
  return placed;
}

}  // namespace ifsfit
