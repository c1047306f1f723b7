#pragma once

#include "search/collage/polish/assessment.hpp"

namespace ifsfit::collage {

Sampling first_sampling(const Scene& scene);

/// Sets the probabilities to the maps' areas, to the power of the sampling's exponent.
void weigh(Solution& solution);

/// Each of these changes an assessed solution only where that clearly helps, and leaves it
/// assessed. They return the number of drawings made.
int fit_sampling(const Scene& scene, Solution& solution);
/// By the picture's shades if it has such, else by where it is sparse.
int fit_probabilities(const Scene& scene, Solution& solution);

/// The number of points and the dot_size, by the mismatches on the mesh itself.
int fit_fine_sampling(const Scene& scene, Solution& solution);

}  // namespace ifsfit::collage
