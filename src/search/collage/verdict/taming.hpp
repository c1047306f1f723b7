#pragma once

#include "ifsfit/image/target.hpp"

namespace ifsfit::collage {

/// The code itself if it has fewer mismatches than a blank picture, and most of its points lie in
/// the picture. Else its most wayward maps are shrunk, one after the other, until that holds.
Code tamed(Code code, const Mesh& mesh);

}  // namespace ifsfit::collage
