#pragma once

#include <string>
#include <vector>

#include "contour/shape.hpp"
#include "ifsfit/image/picture.hpp"

namespace ifsfit::contour {

/// Adds the outer and inner contours of the picture's dark pixels or, if `invert`, its light ones.
/// Returns whether they cover the picture's whole border, as an inverted picture's would.
bool add_shape(ShapeSet& set, const std::string& name, const Picture& picture, bool invert = false);

/// The numbers of the shapes with these names, or of all if there is no name. Throws InputError for
/// an unknown one.
std::vector<int> shapes_named(const std::vector<std::string>& wanted,
                              const std::vector<Shape>& shapes);

/// Names each shape by its file's stem. Throws InputError if two share one.
ShapeSet read_shapes(const std::vector<std::string>& paths, bool invert,
                     std::vector<std::string>& warnings);

}  // namespace ifsfit::contour
