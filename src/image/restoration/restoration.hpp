#pragma once

#include <optional>
#include <vector>

#include "image/plane.hpp"

/// Undoes what scanners, cameras and captions do to a figure. Each step first looks for its own
/// kind of damage, and leaves any other picture as it is.
namespace ifsfit::restoration {

/// A picture of over 8 bits on the whole scale, as 12 bits in 16 need. On an exactly flat
/// background, the faintest ink still differs from it. Nothing for any other picture.
std::optional<Picture> with_full_range(const Picture& picture);

/// For such a picture's contrast: a lower threshold than `usual` if that leaves out much of the
/// ink.
int threshold_for_depth(const Plane& contrast, int usual);

/// Replaces straight dark bands along the sides by the paper next to them. Returns whether any was.
bool paint_over_dark_edges(Picture& picture);

/// Makes paper that is unevenly lit, grainy or patterned one flat colour, and returns that. The
/// figure is then all that differs from it. Nothing if the paper is even in brightness and,
/// `by_color`, in colour.
std::optional<Color> even_out_paper(Picture& picture, bool by_color);

/// If a solid object was photographed on this flat paper, gives its shadow and its blurred rim the
/// paper's colour. Returns whether it was.
bool cut_out_object(Picture& picture, Color paper);

/// The specks among the mask's pixels, if they lie evenly all over it; else an empty plane.
Plane find_specks(const Plane& mask);
/// Clear pixels that are alone or in pairs within the mask.
Plane find_pinholes(const Plane& mask);

/// The boxes of the lines of text that stand clear of the figure.
std::vector<Box> find_lettering(const Plane& mask);

}  // namespace ifsfit::restoration
