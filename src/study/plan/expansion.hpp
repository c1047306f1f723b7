#pragma once

#include "study/plan.hpp"
#include "study/plan/study_file.hpp"

namespace ifsfit {

/// Fills in the plan's configurations and its baseline: those of each grid in turn, where the last
/// sweep changes fastest, and then the baseline if it is none of them. Combinations that resolve
/// alike are one configuration. Throws InputError with the line.
void expand(const StudyFile& study, Plan& plan);

}  // namespace ifsfit
