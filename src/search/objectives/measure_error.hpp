#pragma once

#include <array>

#include "ifsfit/render/metrics.hpp"
#include "ifsfit/search/method.hpp"
#include "render/distances.hpp"

namespace ifsfit {

/// Draws a code as a measure, in the way that objective.drawing says, and compares that with the
/// target's grey levels. Thread-safe.
class MeasureError {
 public:
  /// V1, V2 and V3 of Bakalis and Travis: the Hausdorff distance; the Hutchinson distance with the
  /// difference in total measure; the mismatches with the difference in raised cells.
  using Terms = std::array<double, 3>;

  /// For the metric "sigmoid", calibrates on a few codes that follow from run.seed.
  explicit MeasureError(const Problem& problem);

  Metrics overlap(const Code& code) const { return overlap(draw(code)); }
  Terms terms(const Code& code) const;
  /// Their Eq. 4: the sum of the terms' cube roots, each filtered by a sigmoid.
  double filtered(const Code& code) const;
  /// Where each sigmoid is a half.
  const Terms& midpoints() const { return midpoints_; }

 private:
  /// Valid until this thread draws again.
  const GridMeasure& draw(const Code& code) const;
  Metrics overlap(const GridMeasure& drawn) const;
  void calibrate(const Problem& problem);

  const Mesh& mesh_;
  std::string drawing_;
  std::int64_t points_;
  int rounds_;
  Distances distances_;
  double target_total_;
  Terms midpoints_{};
};

}  // namespace ifsfit
