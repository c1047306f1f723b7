#pragma once

#include "study/plan/estimate.hpp"

namespace ifsfit::cli {

/// With the options to give Slurm, for people or as one JSON object.
void print_estimate(const Estimate& estimate, bool as_json);

}  // namespace ifsfit::cli
