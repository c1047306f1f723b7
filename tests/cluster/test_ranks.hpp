#pragma once

#include "cluster/ranks.hpp"

namespace ifsfit::testing {

/// The ranks that mpirun started. Every test runs on all of them.
Ranks& world();

}  // namespace ifsfit::testing
