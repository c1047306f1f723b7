#pragma once

#include "image/figure.hpp"

namespace ifsfit {

/// Takes specks and lines of text out of the figure's mask within `area`, hides them, and says so.
/// `figure.restored` then shows the picture without them.
void remove_stray_marks(const Picture& picture, const Box& area, Figure& figure);

/// `figure.restored`, which begins as a copy of the picture.
Picture& restored_picture(const Picture& picture, Figure& figure);

}  // namespace ifsfit
