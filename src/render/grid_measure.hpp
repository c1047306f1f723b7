#pragma once

#include <cstdint>
#include <vector>

#include "ifsfit/image/target.hpp"

namespace ifsfit {

/// A cell of a mesh, with row 0 at the bottom.
struct Cell {
  int column = 0;
  int row = 0;
  double mass = 0;
};

/// A measure of mass 1, on the cells of a mesh and beyond them.
struct GridMeasure {
  std::vector<Cell> cells;   ///< Those of the mesh that have mass, each once.
  std::vector<Cell> strays;  ///< Where mass left the mesh; may repeat, and carry no mass.
  double outside = 0;        ///< The mass that is not in `cells`.

  /// `at` is in cells.
  void note_stray(Point at);
  /// The mass on the mesh, in units of the densest cell's; 0 if there is none.
  double total() const;
};

/// The target's grey levels, as read_density() gives them. Its cells are the mesh's active ones.
GridMeasure target_measure(const Target& target, const Mesh& mesh);

// These three overwrite `result`, whose buffers they reuse, and are thread-safe.

/// The visits of the points that measure() draws. `points` 0 means default_points().
void sample_measure(const Code& code, const Mesh& mesh, std::int64_t points, GridMeasure& result);

/// The Markov operator as one sparse linear layer: each map sends its share of a cell's mass to the
/// cell under the image of its centre. Applies it `rounds` times to `start`. The mass that is
/// outside is the share that left in the last round.
void push_measure(const Code& code, const Mesh& mesh, const std::vector<Cell>& start, int rounds,
                  GridMeasure& result);

/// The invariant measure, by that layer, from the maps' fixed points.
void iterate_measure(const Code& code, const Mesh& mesh, int rounds, GridMeasure& result);

}  // namespace ifsfit
