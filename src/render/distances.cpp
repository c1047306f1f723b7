#include "render/distances.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numbers>
#include <numeric>
#include <span>

#include "ifs/limits.hpp"
#include "ifsfit/base/portable_math.hpp"

namespace ifsfit {
namespace {

/// The gap in a column that has no cell of the set. One more still fits the type.
constexpr std::int16_t kNoGap = std::numeric_limits<std::int16_t>::max() - 1;
static_assert(kMaxSide < kNoGap);

std::int64_t squared(std::int64_t x, std::int64_t y) { return x * x + y * y; }

/// Whole components, so that cells project onto evenly spaced bins without rounding.
struct Direction {
  int x, y;
};
constexpr std::array<Direction, 8> kDirections{
    {{1, 0}, {2, 1}, {1, 1}, {1, 2}, {0, 1}, {-1, 2}, {-1, 1}, {-2, 1}}};

/// Where each line's bins start in one array, and where the last line's end.
using LineStarts = std::array<int, kDirections.size() + 1>;

LineStarts line_starts(Size size) {
  LineStarts starts{};
  for (std::size_t line = 0; line < kDirections.size(); ++line) {
    const auto [x, y] = kDirections[line];
    starts[line + 1] = starts[line] + std::abs(x) * size.width + y * size.height;
  }
  return starts;
}

/// Projects the cells on all lines in one pass, and scales each projection to mass 1.
void project(const std::vector<Cell>& cells, Size size, std::vector<double>& bins) {
  const LineStarts starts = line_starts(size);
  bins.assign(starts.back(), 0);
  std::array<double*, kDirections.size()> origins;
  for (std::size_t line = 0; line < kDirections.size(); ++line) {
    origins[line] = &bins[starts[line] + std::max(0, -kDirections[line].x) * (size.width - 1)];
  }
  for (const auto [column, row, mass] : cells) {
#pragma GCC unroll 8
    for (std::size_t line = 0; line < kDirections.size(); ++line) {
      origins[line][kDirections[line].x * std::ptrdiff_t{column} +
                    kDirections[line].y * std::ptrdiff_t{row}] += mass;
    }
  }
  for (std::size_t line = 0; line < kDirections.size(); ++line) {
    const std::span own(bins.begin() + starts[line], bins.begin() + starts[line + 1]);
    const double mass = std::accumulate(own.begin(), own.end(), 0.0);
    for (double& bin : own) bin /= mass;
  }
}

/// One row of Meijster's distance transform: the least of (x - column)^2 + gap(column)^2 for each
/// x, from the lower envelope of those parabolas.
void squares_of_row(std::span<const std::int16_t> gaps, std::span<std::int32_t> squares) {
  struct Parabola {
    int column;
    std::int64_t from;  // the first x at which it is the lowest
  };
  const auto height = [&](int column, std::int64_t x) { return squared(x - column, gaps[column]); };
  std::vector<Parabola> envelope;
  for (int column = 0; column < std::ssize(gaps); ++column) {
    if (gaps[column] == kNoGap) continue;
    while (!envelope.empty() && height(envelope.back().column, envelope.back().from) >
                                    height(column, envelope.back().from)) {
      envelope.pop_back();
    }
    const int last = envelope.empty() ? 0 : envelope.back().column;
    envelope.push_back(
        {column,
         envelope.empty() ? 0 : 1 + (height(column, 0) - height(last, 0)) / (2 * (column - last))});
  }
  for (int x = static_cast<int>(gaps.size()) - 1; x >= 0; --x) {
    while (envelope.back().from > x) envelope.pop_back();
    squares[x] = static_cast<std::int32_t>(height(envelope.back().column, x));
  }
}

}  // namespace

void DistanceField::assign(const std::vector<Cell>& cells, Size size) {
  size_ = size;
  squares_.clear();
  const std::size_t width = size.width;
  gaps_.assign(size.area(), kNoGap);
  for (const Cell& cell : cells) gaps_[cell.row * width + cell.column] = 0;
  const auto take_nearer = [&](int row, int neighbor) {
    std::int16_t* own = &gaps_[row * width];
    const std::int16_t* offered = &gaps_[neighbor * width];
    for (std::size_t column = 0; column < width; ++column) {
      own[column] = std::min(own[column], static_cast<std::int16_t>(offered[column] + 1));
    }
  };
  for (int row = 1; row < size.height; ++row) take_nearer(row, row - 1);
  for (int row = size.height - 2; row >= 0; --row) take_nearer(row, row + 1);
}

void DistanceField::tabulate() {
  squares_.resize(gaps_.size());
  for (std::size_t first = 0; first < gaps_.size(); first += size_.width) {
    squares_of_row(std::span(gaps_).subspan(first, size_.width),
                   std::span(squares_).subspan(first, size_.width));
  }
}

std::int64_t DistanceField::farthest_squared(const std::vector<Cell>& cells,
                                             std::int64_t record) const {
  const auto width = static_cast<unsigned>(size_.width);
  const auto height = static_cast<unsigned>(size_.height);
  const std::int32_t* const squares = squares_.empty() ? nullptr : squares_.data();
  const std::int16_t* const gaps = gaps_.data();
  int witness = 0;
  for (const Cell& cell : cells) {
    const unsigned column = cell.column, row = cell.row;
    if (column < width && row < height) {
      const std::size_t at = row * width + column;
      if (squares) {
        record = std::max<std::int64_t>(record, squares[at]);
        continue;
      }
      if (gaps[at] != kNoGap && squared(0, gaps[at]) <= record) continue;
    }
    record = std::max(record, search_columns(cell, record, witness));
  }
  return record;
}

/// Searches outwards, until the cell cannot beat the record or no column can be nearer. It first
/// tries `witness`, the column that was nearest last time, which is often near enough again.
std::int64_t DistanceField::search_columns(const Cell& cell, std::int64_t record,
                                           int& witness) const {
  const int row = std::clamp(cell.row, 0, size_.height - 1);
  const int home = std::clamp(cell.column, 0, size_.width - 1);
  const std::int16_t* gaps = &gaps_[static_cast<std::size_t>(row) * size_.width];
  std::int64_t least = std::numeric_limits<std::int64_t>::max();
  const auto try_column = [&](int column) {
    if (column < 0 || column >= size_.width || gaps[column] == kNoGap) return;
    const std::int64_t square =
        squared(column - cell.column, gaps[column] + std::abs(cell.row - row));
    if (square >= least) return;
    least = square;
    witness = column;
  };
  try_column(witness);
  for (int step = 0; step < size_.width && least > record && least > squared(step, 0); ++step) {
    try_column(home - step);
    try_column(home + step);
  }
  return least;
}

Distances::Distances(GridMeasure from, const Mesh& mesh)
    : from_(std::move(from)), size_(mesh.size), scale_(mesh.scale) {
  field_.assign(from_.cells, size_);
  field_.tabulate();
  project(from_.cells, size_, projections_);
}

double Distances::diagonal() const {
  return std::sqrt(static_cast<double>(squared(size_.width, size_.height))) / scale_;
}

double Distances::hausdorff(const GridMeasure& other) const {
  const auto in_sides = [&](std::int64_t square) {
    return std::sqrt(static_cast<double>(square)) / scale_;
  };
  const std::int64_t outward =
      field_.farthest_squared(other.strays, field_.farthest_squared(other.cells));
  if (other.cells.empty()) return std::max(diagonal(), in_sides(outward));
  thread_local DistanceField others;
  others.assign(other.cells, size_);
  return in_sides(others.farthest_squared(from_.cells, outward));
}

double Distances::hutchinson(const GridMeasure& other) const {
  if (other.cells.empty()) return diagonal();
  thread_local std::vector<double> bins;
  project(other.cells, size_, bins);
  const LineStarts starts = line_starts(size_);
  double largest = 0;
  for (std::size_t line = 0; line < kDirections.size(); ++line) {
    // On a line, the distance is the area between the two distribution functions.
    double ahead = 0;
    double area = 0;
    for (int bin = starts[line]; bin < starts[line + 1]; ++bin) {
      ahead += projections_[bin] - bins[bin];
      area += std::abs(ahead);
    }
    const auto [x, y] = kDirections[line];
    largest = std::max(largest, area / std::sqrt(static_cast<double>(squared(x, y))));
  }
  return largest / scale_;
}

double box_dimension(const std::vector<Cell>& cells) {
  if (cells.empty()) return 0;
  const auto [left, right] = std::ranges::minmax(cells, {}, &Cell::column);
  const auto [bottom, top] = std::ranges::minmax(cells, {}, &Cell::row);
  const Size extent{right.column - left.column + 1, top.row - bottom.row + 1};
  std::vector<double> logs;
  for (int side = 1; side <= std::max(2, extent.longer_side() / 16); side *= 2) {
    const std::size_t across = extent.width / side + 1;
    std::vector<bool> met(across * (extent.height / side + 1));
    for (const Cell& cell : cells) {
      met[(cell.row - bottom.row) / side * across + (cell.column - left.column) / side] = true;
    }
    logs.push_back(portable::log(static_cast<double>(std::count(met.begin(), met.end(), true))));
  }
  double covariance = 0;
  double variance = 0;
  double halvings = static_cast<double>(logs.size() - 1) / 2;  // from their mean
  for (const double log : logs) {
    covariance += halvings * log;
    variance += halvings * halvings;
    --halvings;
  }
  return covariance / variance / std::numbers::ln2;
}

}  // namespace ifsfit
