#pragma once

#include <vector>

namespace ifsfit::collage {

/// Solves matrix * x = right for a positive semi-definite matrix, which is stored column by column.
/// Only its lower triangle is read. An unknown whose column is 0 comes out as 0.
std::vector<double> solve_symmetric(const std::vector<double>& matrix,
                                    const std::vector<double>& right);

}  // namespace ifsfit::collage
