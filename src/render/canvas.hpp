#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ifsfit/render/metrics.hpp"
#include "render/attractor_sample.hpp"

namespace ifsfit {

/// How to count what lands beyond the margin around the picture, where no cells are kept.
enum class FarPoints {
  kByPoint,  ///< Each as a cell of its own: free, and only harsher on codes that are bad anyway.
  kByCell,
};

/// The cells that one drawing lights, on a mesh and a wide margin around it. Draw once, then
/// compare. Nothing is allocated once the buffers have grown.
class Canvas {
 public:
  /// A blank canvas for `mesh`, the caller's until this thread asks again. Islands share their
  /// thread's, so memory follows the threads and not the islands.
  static Canvas& of_this_thread(const Mesh& mesh);

  /// Returns a sample of the attractor. `points` 0 means default_points().
  const Cloud& draw_attractor(const Code& code, std::int64_t points);
  /// Applies each map once to `cloud`, which must live until the comparison.
  void draw_collage(const Code& code, const Cloud& cloud);

  /// The mesh's row of cells, each 1 if lit.
  const std::uint8_t* row(int index) const;

  /// Leaves `maps` and `color_error` at 0.
  Metrics compare_and_clear(FarPoints far_points);

 private:
  void fit_to(const Mesh& mesh);
  Affine view() const;
  void plot(std::span<const kernels::Stamp> stamps, const Cloud& cloud);
  std::int64_t count_far_cells() const;
  std::int64_t clear();

  const Mesh* mesh_ = nullptr;
  int margin_ = 0;
  Size size_;
  AlignedVector<std::uint8_t> cells_;
  AttractorSample sample_;
  std::vector<kernels::Stamp> collage_stamps_;

  // The last drawing.
  std::span<const kernels::Stamp> stamps_;
  const Cloud* cloud_ = nullptr;
  kernels::Plotted plotted_;
};

/// Throws InputError unless a canvas can draw the code on that mesh with so many points.
void require_comparable(const Code& code, const Mesh& mesh, std::int64_t points);

}  // namespace ifsfit
