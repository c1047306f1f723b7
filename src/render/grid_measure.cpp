#include "render/grid_measure.hpp"

#include <algorithm>
#include <cmath>

#include "render/attractor_sample.hpp"
#include "render/density.hpp"
#include "render/view.hpp"

namespace ifsfit {
namespace {

/// Rounds down into [low, high]; what is not a number becomes `low`.
int cell_within(double coordinate, int low, int high) {
  return coordinate > low ? static_cast<int>(std::floor(std::min<double>(coordinate, high))) : low;
}

/// Lists the cells that have any of `amounts`, as shares of `whole`.
void collect(const std::vector<std::int64_t>& amounts, Size size, std::int64_t whole,
             GridMeasure& measure) {
  measure.cells.clear();
  std::int64_t inside = 0;
  auto amount = amounts.begin();
  for (int row = 0; row < size.height; ++row) {
    for (int column = 0; column < size.width; ++column, ++amount) {
      if (*amount == 0) continue;
      inside += *amount;
      measure.cells.push_back(
          {column, row, static_cast<double>(*amount) / static_cast<double>(whole)});
    }
  }
  measure.outside = inside == 0 ? 1 : 1 - static_cast<double>(inside) / static_cast<double>(whole);
}

}  // namespace

void GridMeasure::note_stray(Point at) {
  constexpr std::size_t kMostStrays = 1'000'000;  // bounds the memory
  constexpr int kFarthest = 100'000'000;
  if (strays.size() == kMostStrays) return;
  strays.push_back(
      {cell_within(at.x, -kFarthest, kFarthest), cell_within(at.y, -kFarthest, kFarthest)});
}

double GridMeasure::total() const {
  double sum = 0;
  double densest = 0;
  for (const Cell& cell : cells) {
    sum += cell.mass;
    densest = std::max(densest, cell.mass);
  }
  return cells.empty() ? 0 : sum / densest;
}

GridMeasure target_measure(const Target& target, const Mesh& mesh) {
  const std::vector<std::uint8_t> levels = read_density(target);
  const Size pixels = target.picture.size;
  const auto cell_of = [&](int pixel) -> std::size_t {
    return (2 * pixel + 1) * mesh.scale / (2 * pixels.longer_side());
  };
  // A cell takes the mean of its pixels, since cells hold unequal numbers of them.
  constexpr std::int64_t kPrecision = 1 << 20;
  std::vector<std::int64_t> sums(mesh.size.area());
  std::vector<int> counts(mesh.size.area());
  auto level = levels.begin();
  for (int y = pixels.height - 1; y >= 0; --y) {
    for (int x = 0; x < pixels.width; ++x) {
      const std::size_t cell = cell_of(y) * mesh.size.width + cell_of(x);
      sums[cell] += *level++ * kPrecision;
      ++counts[cell];
    }
  }
  std::int64_t whole = 0;
  for (std::size_t cell = 0; cell < sums.size(); ++cell) {
    if (sums[cell] > 0) whole += sums[cell] = (sums[cell] + counts[cell] - 1) / counts[cell];
  }
  GridMeasure measure;
  collect(sums, mesh.size, whole, measure);
  return measure;
}

void sample_measure(const Code& code, const Mesh& mesh, std::int64_t points, GridMeasure& result) {
  thread_local AttractorSample sample;
  thread_local std::vector<std::int64_t> visits;
  const auto scale = static_cast<double>(mesh.scale);
  sample.take(code, points > 0 ? points : default_points(mesh.size), {.a = scale, .d = scale});
  visits.assign(mesh.size.area(), 0);
  result.strays.clear();
  const Cloud& cloud = sample.cloud();
  std::int64_t whole = 0;
  for (const auto& [map, first, count] : sample.stamps()) {
    whole += count;
    for (int i = first; i < first + count; ++i) {
      const Point at{map.a * cloud.x[i] + map.e + map.b * cloud.y[i],
                     map.c * cloud.x[i] + map.f + map.d * cloud.y[i]};
      if (lies_on(mesh.size, at)) {
        ++visits[static_cast<std::size_t>(at.y) * mesh.size.width + static_cast<int>(at.x)];
      } else {
        result.note_stray(at);
      }
    }
  }
  collect(visits, mesh.size, whole, result);
}

void iterate_measure(const Code& code, const Mesh& mesh, int rounds, GridMeasure& result) {
  double sum = 0;
  for (const Map& map : code.maps) sum += map.probability;
  thread_local std::vector<Cell> start;
  start.clear();
  for (const Map& map : code.maps) {
    if (map.probability == 0) continue;
    // Mass lingers at a likely map's fixed point, so little starts there.
    const double mass = 1.01 - map.probability / sum;
    const Point fixed = map.affine.fixed_point();
    start.push_back({cell_within(fixed.x * mesh.scale, 0, mesh.size.width - 1),
                     cell_within(fixed.y * mesh.scale, 0, mesh.size.height - 1), mass});
  }
  push_measure(code, mesh, start, rounds, result);
}

}  // namespace ifsfit
