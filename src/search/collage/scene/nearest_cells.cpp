#include "search/collage/scene/nearest_cells.hpp"

#include <cstdlib>
#include <limits>

namespace ifsfit::collage {
namespace {

constexpr std::int32_t kNone = 1 << 20;

/// Leaves in each cell the row of the nearest lit cell of its column.
void scan_columns(const Bitmap& lit, std::vector<std::int32_t>& rows) {
  for (int y = 0; y < lit.height; ++y) {
    for (int x = 0; x < lit.width; ++x) {
      const std::int32_t below = y == 0 ? kNone : rows[lit.index(x, y - 1)];
      rows[lit.index(x, y)] = lit.at(x, y) ? y : below;
    }
  }
  for (int y = lit.height - 2; y >= 0; --y) {
    for (int x = 0; x < lit.width; ++x) {
      std::int32_t& own = rows[lit.index(x, y)];
      const std::int32_t above = rows[lit.index(x, y + 1)];
      own = std::abs(above - y) < std::abs(own - y) ? above : own;
    }
  }
}

struct Parabola {
  int column;
  int row;
  double offset;  // its height at x is x^2 - 2 x column + offset
  double from;    // where it becomes the lowest
};

}  // namespace

NearestCells find_nearest_cells(const Bitmap& lit, const Bitmap& hidden, float cell_size) {
  NearestCells table{lit.width, lit.height, cell_size,
                     std::vector<std::int32_t>(64 * lit.words.size())};
  scan_columns(lit, table.nearest);
  std::vector<Parabola> envelope;
  for (int y = 0; y < lit.height; ++y) {
    std::int32_t* row = &table.nearest[lit.index(0, y)];
    envelope.clear();
    for (int x = 0; x < lit.width; ++x) {
      if (row[x] == kNone) continue;
      Parabola next{x, row[x], 1.0 * x * x + 1.0 * (row[x] - y) * (row[x] - y), -1e30};
      for (; !envelope.empty(); envelope.pop_back()) {
        next.from = (next.offset - envelope.back().offset) / (2 * (x - envelope.back().column));
        if (next.from > envelope.back().from) break;
      }
      envelope.push_back(next);
    }
    std::size_t lowest = 0;
    for (int x = 0; x < lit.width; ++x) {
      while (lowest + 1 < envelope.size() && envelope[lowest + 1].from < x) ++lowest;
      row[x] = envelope[lowest].column | envelope[lowest].row << 16;
      if (hidden.at(x, y)) row[x] |= std::numeric_limits<std::int32_t>::min();
    }
  }
  return table;
}

}  // namespace ifsfit::collage
