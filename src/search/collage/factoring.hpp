#pragma once

#include <optional>

#include "search/collage/frames.hpp"

namespace ifsfit::collage {

/// Shorter codes that may have the same measure, the shortest first.
///
/// A map w can be replaced by its products with all the code's maps, and the measure stays the
/// same. A search often finds such a longer code first. This undoes that: each quotient u v^-1 of
/// two maps is tried as w, and the maps that are w^k times another, or w^k itself, are dropped.
/// The frame is Whitened or Standardized, in which the figure has the covariance I.
template <class Frame>
std::vector<Ifs<Frame>> factored_codes(const Ifs<Frame>& code);

/// Where one map v draws most of the figure, w v draws most of the copy of w. A search then finds
/// w v, and patches the rest of that copy with maps that are no exact products. These codes have
/// w in place of the second or third likeliest map, and none of the maps less likely than that.
std::vector<Ifs<Standardized>> unpatched_codes(Ifs<Standardized> code);

/// The code with one map in place of two that are the same, if it has such twins.
std::optional<Ifs<Standardized>> without_twin(Ifs<Standardized> code);

}  // namespace ifsfit::collage
