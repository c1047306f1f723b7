#pragma once

#include "ifsfit/render/metrics.hpp"
#include "ifsfit/search/method.hpp"
#include "render/color_error.hpp"

namespace ifsfit {

class MeasureError;

/// The settings of the section "objective".
std::vector<Setting> objective_settings();

/// Draws a code and compares its shape with the target's, as those settings say. Thread-safe.
class ShapeError {
 public:
  explicit ShapeError(const Problem& problem);
  /// With `error` in place of the metric.
  ShapeError(const Mesh& mesh, Objective error);

  struct Drawing {
    double error;        ///< From 0 for a perfect match.
    const Cloud& cloud;  ///< What the maps were applied to; valid until this thread draws again.
  };
  Drawing operator()(const Code& code) const;

 private:
  double error_of(const Metrics& metrics) const;

  const Mesh& mesh_;
  bool hamming_ = false;
  bool sigmoid_ = false;
  std::int64_t points_ = 0;
  Objective registered_;                         // empty unless the metric is a user's
  Cloud figure_;                                 // empty when the canvas draws the attractor
  std::shared_ptr<const MeasureError> measure_;  // null when the canvas serves
};

/// geometry_weight * geometric error + (1 - geometry_weight) * colour error. Thread-safe.
struct BlendedError {
  BlendedError(const Problem& problem, double weight, ColorPairing pairing)
      : shape(problem), colors(problem.mesh, pairing), geometry_weight(weight) {}
  /// `error` alone, without a colour term.
  BlendedError(const Problem& problem, Objective error)
      : shape(problem.mesh, std::move(error)),
        colors(problem.mesh, ColorPairing::kPerMap),
        geometry_weight(1) {}

  double operator()(const Code& code) const;

  /// The last step of that, which can be repeated with other colours.
  double blend(double geometric_error, const Code& code, const ColorShares& shares) const {
    return geometry_weight * geometric_error + (1 - geometry_weight) * colors(code, shares);
  }

  ShapeError shape;
  ColorError colors;
  double geometry_weight;
};

}  // namespace ifsfit
