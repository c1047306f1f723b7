#pragma once

#include <array>
#include <memory>

#include "ifsfit/image/target.hpp"
#include "render/attractor_sample.hpp"
#include "render/distance_map.hpp"

namespace ifsfit {

/// One map, as a, b, c, d, e, f from the figure's frame to a cluster's.
using MapGenes = std::array<double, 6>;

/// The whole figure, or one of its colour clusters, on a mesh.
struct Region {
  /// The cells with this label, or all active ones for 0. There is at least one.
  Region(const Mesh& mesh, int label);

  Cloud cells;  ///< In the frame, and shuffled, so that any start of them is a fair sample.
  /// Has its origin at the region's centre, and its standard deviation along each axis as the unit.
  /// Leads from there to the cells of `distances`.
  Affine frame;
  Affine to_code;  ///< From the cells of `distances` to a code's coordinates.
  std::unique_ptr<const DistanceMap> distances;
};

/// How closely a copy is compared with a cluster.
struct Scrutiny {
  int cells = 0;        ///< The size of the sample of each.
  double softness = 0;  ///< The distance, in cells, at which a miss counts as half a hit.
};

/// How badly one map's copy of the figure matches one colour cluster. Thread-safe.
class ClusterError {
 public:
  ClusterError(std::shared_ptr<const Region> figure, Region cluster, Color color);

  /// 1 - IoU(map(figure), cluster), estimated from a sample of each. A cell that misses counts in
  /// part, the more the nearer it comes, so that thin shapes attract from afar. Above 1 for a map
  /// that does not contract.
  double operator()(const MapGenes& genes, Scrutiny scrutiny) const;

  /// The map in a code's coordinates.
  Affine to_map(const MapGenes& genes) const;
  Color dominant_color() const { return color_; }

 private:
  std::shared_ptr<const Region> figure_;
  Region cluster_;
  Color color_;
};

/// One for each of the `most` largest clusters that have a cell on the mesh.
std::vector<ClusterError> cluster_errors(const Mesh& mesh, int most);

}  // namespace ifsfit
