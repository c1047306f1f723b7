#pragma once

#include "ifsfit/study/study.hpp"
#include "study/plan.hpp"

namespace ifsfit::cli {

/// As "40 runs" or "A race of at most 40 runs".
std::string size_of_study(const Plan& plan);

/// One row for each target and configuration, then the number of runs.
void print_plan(const Plan& plan);

/// For each target and configuration, the best, mean, deviation and median of its ended runs.
void print_statistics(const std::vector<std::string>& swept, const std::vector<CaseScores>& cases);

/// As "12 of 40 runs done, 2 running, 0 failed, 26 waiting".
std::string tally(const StudyProgress& progress);

/// A cause of several lines, such as a traceback, is indented.
void print_failures(const std::vector<FailedRun>& failures);

}  // namespace ifsfit::cli
