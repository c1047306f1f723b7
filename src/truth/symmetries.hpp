#pragma once

#include <vector>

#include "ifsfit/ifs/code.hpp"

namespace ifsfit {

/// The affine maps that take the code's attractor onto itself as a set, the identity first. Each is
/// right to about a thousandth of the figure's size.
std::vector<Affine> symmetries_of(const Code& code);

}  // namespace ifsfit
