#pragma once

#include <functional>
#include <string>

#include "ifsfit/study/ranks.hpp"

namespace ifsfit {

/// How a fit or a study is carried out. None of it changes the results. The functions may be empty,
/// and may be called from other threads than the caller's.
struct LaunchOptions {
  Ranks* ranks = nullptr;  ///< From join_world(), and then all ranks make the call. Null: alone.
  int threads = 0;         ///< On each rank. 0 takes the rank's share of the allowed cores.

  bool overwrite = false;  ///< Replace results in the folder that could not be made again.
  bool extend = false;     ///< Go on from finished runs that had a smaller budget.
  bool keep_state = true;  ///< Keep each run's last state, which `extend` needs.
  double checkpoint_seconds = 60;

  /// Asked many times a second. True on any rank saves checkpoints, and ends the work unfinished.
  std::function<bool()> cancelled;
  /// Told of what may surprise, but does not end the work.
  std::function<void(const std::string&)> warn;
  /// Told of what is about to happen, such as that a run resumes.
  std::function<void(const std::string&)> inform;
};

}  // namespace ifsfit
