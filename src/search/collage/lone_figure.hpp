#pragma once

#include <memory>

#include "search/collage/scenes.hpp"

namespace ifsfit::collage {

/// The most detailed of several things in a picture, such as one of two fractals, or a fractal
/// beside a control panel. The others are taken to be hidden.
struct LoneFigure {
  /// Nothing unless clear paper divides the ink. An attractor of loose pieces is divided too, so
  /// only a fit can tell whether they are several things.
  static std::unique_ptr<const LoneFigure> of(const Scene& whole);

  LoneFigure(const Problem& problem, const Box& area);

  Box box;  ///< In pixels.
  Target target;
  Mesh mesh;
  Scenes scenes;
};

}  // namespace ifsfit::collage
