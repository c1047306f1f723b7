#pragma once

#include "ifsfit/search/method.hpp"

namespace ifsfit {

/// The figure, labelled by piece: the part that one map is taken to have drawn. The pieces are the
/// picture's flat colours, if it has at most `most` and image.clusters is 0; else its colour
/// clusters. The largest comes first. The mesh has that many cells along its longer side, unless
/// they are very many.
Mesh mesh_of_pieces(const Problem& problem, int cells, int most);

/// Whether the figure has one colour, or only shades of one ink that tell no maps apart.
bool has_one_color(const Target& target);

}  // namespace ifsfit
