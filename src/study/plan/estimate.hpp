#pragma once

#include "study/plan/planning.hpp"

namespace ifsfit {

/// An expected amount, and the least and the most that are likely.
struct Span {
  double low = 0, expected = 0, high = 0;
};

/// What the rest of a study will take, on this machine.
struct Estimate {
  std::size_t runs = 0;  ///< Left to do; of a race, at most.
  bool is_race = false;
  std::size_t pilots = 0;
  Span core_seconds, longest_run_seconds;
  double memory_bytes = 0;  ///< Of a rank with one thread.
  double disk_bytes = 0;    ///< That the folder grows by.
  /// Why the times are ranges. Without any, low and high equal what is expected.
  std::vector<std::string> reasons;
  /// The most ranks that the study keeps busy.
  std::size_t useful_ranks = 0;
};

/// Times short pilots one after the other, in this process. It only reads the study's folder.
/// Returns nothing if it is cancelled, and throws std::runtime_error if every pilot fails.
std::optional<Estimate> estimate_study(const PlannedStudy& study, const StudyOptions& options);

}  // namespace ifsfit
