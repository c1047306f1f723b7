#pragma once

#include "search/collage/shades/shades.hpp"

namespace ifsfit::collage {

/// Shorter codes that may have the same measure, the shortest first.
///
/// A map w can be replaced by its products with all the code's maps, and the measure stays the
/// same. A search often finds such a longer code first. This undoes that: each quotient u v^-1 of
/// two maps is tried as w, and the maps that are w^k times another, or w^k itself, are dropped.
std::vector<Ifs<Standardized>> factored_codes(const Ifs<Standardized>& code);

}  // namespace ifsfit::collage
