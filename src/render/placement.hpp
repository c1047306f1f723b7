#pragma once

#include "ifsfit/image/target.hpp"

namespace ifsfit {

/// Whether the code has a canvas of the picture's shape, at any size.
bool fits_canvas(const Target& target, const Code& code);

/// The code itself if it has a canvas, or fits best where it is. Else it is moved and stretched
/// onto the figure, and turned upside down if that puts clearly more of it there.
Code placed_on(const Target& target, const Code& code);

}  // namespace ifsfit
