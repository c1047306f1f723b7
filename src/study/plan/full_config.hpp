#pragma once

#include "study/plan.hpp"
#include "study/plan/study_file.hpp"

namespace ifsfit {

/// The study file again, with the defaults filled in. It plans the same runs.
std::string full_config(const StudyFile& study, const Plan& plan);

}  // namespace ifsfit
