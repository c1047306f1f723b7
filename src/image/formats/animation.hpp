#pragma once

#include <functional>
#include <optional>

#include "image/frames.hpp"
#include "image/plane.hpp"

namespace ifsfit {

/// Where a frame lies, and what becomes of that box before the next one.
struct Patch {
  enum class Disposal : std::uint8_t { kKeep, kClear, kRestore };
  Box box;
  Disposal disposal = Disposal::kKeep;
  /// What clearing leaves on an opaque screen. Without it, the box becomes transparent.
  std::optional<Color> background = {};
};

/// Clears the patch's box.
void clear(const Patch& patch, Picture& screen);

/// Draws the next frame over the screen, which the first one makes. Throws InputError if there is
/// none, or it is damaged.
using FrameDrawer = std::function<Patch(Picture& screen)>;

/// As read_frame chooses it. `from_start` begins the animation anew.
Frame choose_frame(const std::function<FrameDrawer()>& from_start, int wanted);

}  // namespace ifsfit
