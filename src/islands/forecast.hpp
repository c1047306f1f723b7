#pragma once

#include <optional>

#include "ifsfit/study/history.hpp"
#include "islands/budget.hpp"

namespace ifsfit {

/// What a run has still to do, if it spends its whole budget. `--estimate`, `status` and the
/// progress bars all rest on this.
struct Forecast {
  double search_seconds = 0, local_seconds = 0;
  double search_iterations = 0, local_iterations = 0;

  double seconds() const { return search_seconds + local_seconds; }
};

/// Goes on at the recent pace of `history`, since setting up and the first iterations are slow.
/// Nothing if the history is too short to show a pace.
std::optional<Forecast> forecast_of(const History& history, const Settings& settings,
                                    const Budget& budget, bool search_is_over);

/// Whether a run that has taken `seconds` has shown enough of its pace to tell people of it.
inline bool is_steady(const Forecast& forecast, double seconds) {
  constexpr double kSteadySeconds = 2, kSteadyShare = 0.05;
  return seconds >= std::min(kSteadySeconds, kSteadyShare * forecast.seconds());
}

}  // namespace ifsfit
