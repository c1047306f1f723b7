#pragma once

#include <functional>
#include <optional>

#include "contour/code.hpp"

namespace ifsfit::contour {

struct EncodeOptions {
  int segment = 16;        ///< The paper's k.
  int stride = 8;          ///< The paper's Δl.
  double linearity = 0.5;  ///< The paper's t.
  /// Halves segments until no decoded point is farther than this many pixels from its original.
  std::optional<double> max_error;
  /// The summed squared error that saving one bit is worth. 0 takes the best fit, as in the paper.
  std::optional<double> bit_price;
  /// How many sources the index proposes for a segment.
  int candidates = 96;
  /// Told the share of the segments that is settled. It may throw, which ends the encoding.
  std::function<void(double)> after_round;
};

double default_bit_price(int segment);

/// The code's decoding settles. Throws InputError if the set has too many points.
ContourCode encode(const ShapeSet& set, const EncodeOptions& options = {});

}  // namespace ifsfit::contour
