#pragma once

#include <span>
#include <vector>

#include "ifsfit/ifs/code.hpp"

namespace ifsfit {

/// A code that was read in its own coordinates has none.
inline bool has_canvas(const Code& code) { return code.canvas.area() > 0; }

struct Bounds {
  Point low, high;

  double width() const { return high.x - low.x; }
  double height() const { return high.y - low.y; }
  Point centre() const { return {low.x + width() / 2, low.y + height() / 2}; }
};

/// Points of the attractor, the same at every call. Throws InputError if they overflow.
std::vector<Point> sample_attractor(const Code& code);

/// Around a sample of the attractor. If the code contracts only on average, its attractor may have
/// no end, and the rare far points are left out.
Bounds bounds_of(const Code& code, std::span<const Point> sample);

/// The code whose attractor is this one's image under `change`, which must have an inverse.
Code moved(Code code, const Affine& change);

/// A canvas, and the map that brings an attractor onto it.
struct Framing {
  Size canvas;
  Affine change;
};

/// The code's own canvas if it has one; else one of the attractor's shape.
Framing frame_for(const Code& code);

/// The code itself if it has a canvas; else moved and scaled onto one of the attractor's shape.
Code framed(const Code& code);

}  // namespace ifsfit
