#pragma once

#include <array>
#include <memory>

#include "ifsfit/image/target.hpp"
#include "search/pieces/kernels.hpp"

namespace ifsfit {

/// One map, as a, b, c, d, e, f from the figure's frame to a piece's.
using MapGenes = std::array<double, 6>;

/// The whole figure, or one of its pieces, on a mesh.
struct Region {
  /// The cells with this label, or all active ones for 0. There is at least one.
  Region(const Mesh& mesh, int label);

  Cloud cells;    ///< In the frame, and shuffled, so that any start of them is a fair sample.
  int count = 0;  ///< Of the cells, without the cloud's padding.
  /// Has its origin at the region's centre, and its standard deviation along each axis as the unit.
  /// Leads from there to the cells of `distances`.
  Affine frame;
  Affine to_code;  ///< From the frame to a code's coordinates.
  kernels::DistanceQuads distances;
};

/// How closely a copy is compared with a piece.
struct Scrutiny {
  int cells = 0;        ///< The size of the sample of each.
  double softness = 0;  ///< The distance, in cells, at which a miss counts as half a hit.
};

/// How badly one map's copy of the figure matches one piece of it. Thread-safe.
class PieceError {
 public:
  PieceError(std::shared_ptr<const Region> figure, Region piece, Color color);

  /// 1 - IoU(map(figure), piece), estimated from a sample of each. A cell that misses counts in
  /// part, the more the nearer it comes, so that thin shapes attract from afar. Above 1 for a map
  /// that does not contract. An error that cannot be below `bar` may be given as infinite.
  double operator()(const MapGenes& genes, Scrutiny scrutiny, double bar = 1) const;

  /// To and from a code's coordinates.
  Affine to_map(const MapGenes& genes) const;
  MapGenes to_genes(const Affine& map) const;
  Color dominant_color() const { return color_; }

 private:
  std::shared_ptr<const Region> figure_;
  Region piece_;
  Color color_;
  Affine into_figure_, into_piece_;  // from a code's coordinates to the two frames
};

/// One for each of the `most` largest labels that have a cell on the mesh.
std::vector<PieceError> piece_errors(const Mesh& mesh, int most);

}  // namespace ifsfit
