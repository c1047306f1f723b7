#pragma once

#include <optional>

#include "image/plane.hpp"

namespace ifsfit {

/// The colour that the figure lies on, and the part of the picture that has it.
struct Background {
  Color color;
  Box area;  ///< Less than the picture if a window's frame or a plot's margin surrounds it.
};

/// Which rectangles around a figure count as frames.
enum class Frames : std::uint8_t { kNone, kDistinct, kAny };

/// Ignores alpha. With a `known` colour, only finds its area.
Background find_background(const Picture& picture, std::optional<Color> known, Frames frames);

/// Whether a panel is rather a solid figure with square holes, as an early stage of a carpet is:
/// all that lies on it is filled rectangles of the colour around it. Returns that colour.
std::optional<Color> color_of_holes(const Picture& picture, const Background& panel);

/// The centres of the commonest groups of like colours, each a tenth of `colors` or more. The
/// commonest is always there, and first.
std::vector<Color> common_colors(std::span<const Color> colors);

}  // namespace ifsfit
