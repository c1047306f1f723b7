#pragma once

#include <cstdint>
#include <optional>

#include "ifsfit/image/target.hpp"

namespace ifsfit {

struct DrawOptions {
  Size size;  ///< The code's canvas by default. Another shape shows all of it, centred.
  std::int64_t points = 0;  ///< By default 25 for every 9 pixels, and 100 in a zoom.
  std::uint64_t seed = 1;
  double zoom = 1;  ///< Up to 1e10, with full detail.
  /// In the code's coordinates. By default the canvas's, or in a zoom the attractor's nearest
  /// point.
  std::optional<Point> center;
};

/// The attractor by the chaos game, each point in the colour of the last map applied. A code
/// without a canvas is framed first. Throws InputError for one without maps or probabilities.
Picture draw_attractor(const Code& code, const DrawOptions& options = {});

/// The cells that `measure` compares: hits dark, misses blue and excess orange, on white.
Picture draw_overlay(const Code& code, const Mesh& mesh, std::int64_t points = 0);

}  // namespace ifsfit
