#pragma once

#include "study/plan/study_file.hpp"
#include "study/study_folder.hpp"

namespace ifsfit {

inline constexpr const char* kArrayCannotRace =
    "a [race] chooses its runs from all scores so far, so it needs one job, and not the parts of "
    "an array; leave out --array and --part, or the [race]";

struct PlannedStudy {
  StudyFile file;  ///< Beside the root, only what it takes to find the pictures.
  Plan plan;
  bool is_stored = false;  ///< Whether the plan is the one that the folder has already.

  void transfer(Archive& archive) { archive(file, plan, is_stored); }
};

/// Reads the study, expands the sweep, and reads every target under every setting that could
/// change it, sharing the pictures among the ranks. A part takes the folder's plan instead, if the
/// study and the part's own pictures are still those. Collective; only the root reads the study and
/// the folder, and warns. Throws InputError with the line.
PlannedStudy plan_study(const StudyOptions& options, Ranks& ranks, const Warn& warn);

}  // namespace ifsfit
