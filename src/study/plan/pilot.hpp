#pragma once

#include "ifsfit/study/launch.hpp"
#include "islands/run.hpp"

namespace ifsfit {

/// What the beginning of a run says of all of it.
struct Pilot {
  double seconds = 0;        ///< Of the whole run, or of its whole budget if it was cut.
  double pilot_seconds = 0;  ///< Of the pilot itself.
  bool was_cut = false;
  /// Why the run may take less than its budget, whatever the pilot shows. Empty if it cannot.
  std::string early_end;
  double sure_seconds = 0;  ///< What the run takes even then, if the pilot was cut.
  double history_bytes = 0, state_bytes = 0, results_bytes = 0;  ///< Of the whole run.
  std::string failure;  ///< The cause, if the run has failed.
};

/// Does the run on one thread for about so many seconds, and writes nothing. Returns nothing if
/// `launch` is cancelled.
std::optional<Pilot> fly_pilot(std::shared_ptr<const Target> target, const Settings& settings,
                               double seconds, const LaunchOptions& launch);

}  // namespace ifsfit
