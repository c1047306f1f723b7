#pragma once

#include <cstdint>
#include <vector>

#include "render/grid_measure.hpp"

namespace ifsfit {

/// Exact distances to a set of cells, between centres, in cells.
class DistanceField {
 public:
  /// `cells` lie within `size`, and there is at least one.
  void assign(const std::vector<Cell>& cells, Size size);

  /// Makes `farthest_squared` one look-up for each cell within the size. Worth it for a set that is
  /// asked many times; `assign` undoes it.
  void tabulate();

  /// The largest squared distance from any of `cells`, which may lie anywhere, to the set, or
  /// `record` if that is larger. The higher the record, the sooner a cell is dismissed.
  std::int64_t farthest_squared(const std::vector<Cell>& cells, std::int64_t record = 0) const;

 private:
  std::int64_t search_columns(const Cell& cell, std::int64_t record, int& witness) const;

  Size size_;
  std::vector<std::int16_t> gaps_;  // for each cell, the rows to the set within its column
  std::vector<std::int32_t>
      squares_;  // for each cell, the squared distance; empty unless tabulated
};

/// Distances from one measure to others on the same mesh, in units of its longer side. A measure
/// with nothing on the mesh is at least the mesh's diagonal away. Thread-safe.
class Distances {
 public:
  Distances(GridMeasure from, const Mesh& mesh);

  const GridMeasure& from() const { return from_; }

  /// Between the supports. Strays count by their distance to the first measure.
  double hausdorff(const GridMeasure& other) const;

  /// The Wasserstein-1 distance between the parts on the mesh, each scaled to mass 1, estimated
  /// from below: the largest distance between their projections on eight lines.
  double hutchinson(const GridMeasure& other) const;

 private:
  double diagonal() const;

  GridMeasure from_;
  Size size_;
  double scale_;
  DistanceField field_;
  std::vector<double> projections_;  // on each line in turn, scaled to mass 1
};

/// The slope of log(boxes that meet the cells) against -log(box side), by least squares over sides
/// of 1, 2, 4... cells, up to a sixteenth of the cells' extent but at least 2. It is 0 without
/// cells.
double box_dimension(const std::vector<Cell>& cells);

}  // namespace ifsfit
