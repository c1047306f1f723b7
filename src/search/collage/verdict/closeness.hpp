#pragma once

#include "search/collage/polish/assessment.hpp"

namespace ifsfit::collage {

/// Sets an assessed solution's match beside that of two drawings of its own code.
Closeness closeness_of(const Scene& scene, const Solution& solution);

}  // namespace ifsfit::collage
