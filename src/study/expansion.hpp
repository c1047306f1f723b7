#pragma once

#include "study/plan.hpp"
#include "study/study_file.hpp"

namespace ifsfit {

/// The configurations of each grid in turn, where the last sweep changes fastest. Combinations that
/// resolve alike are one configuration. Throws InputError with the line.
std::vector<Configuration> expand(const StudyFile& study);

}  // namespace ifsfit
