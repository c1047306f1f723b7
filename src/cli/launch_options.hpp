#pragma once

#include "cli/command.hpp"
#include "ifsfit/study/launch.hpp"

namespace ifsfit::cli {

/// Adds the options on checkpoints and extending, which `submit` passes on to `study`.
std::vector<Option> with_resume_options(std::vector<Option> options);
/// Adds --threads and --alone.
std::vector<Option> with_rank_options(std::vector<Option> options);
/// What `study` and `submit` both take, followed by `own`.
std::vector<Option> with_study_options(const std::vector<Option>& own);

/// From those options and --overwrite. Signals cancel, and messages go to standard error.
LaunchOptions launch_options(const Arguments& arguments);

}  // namespace ifsfit::cli
