#include "search/collage/schedule.hpp"

#include <algorithm>
#include <vector>

#include "search/collage/tuning.hpp"

namespace ifsfit::collage {

State next_state(State state, const Situation& now) {
  using enum State;
  struct Transition {
    std::vector<State> from;
    bool condition;
    State to;
  };
  const std::vector searching{kOutlineAlone, kOutlineFirst, kDensityAlone, kDensityFirst, kBoth};
  const std::vector<State> any;
  // The first that applies is taken.
  const std::vector<Transition> transitions{
      {{kDone}, true, kDone},
      {any, now.outline_wins && now.outline_finished, kDone},
      {any, now.density_wins && now.density_finished, kDone},
      {any, now.outline_wins, kEndingByOutline},
      {any, now.density_wins, kEndingByDensity},
      {{kEndingByOutline, kEndingByDensity}, true, kBoth},
      {{kLikening}, now.likeness_finished || !now.wants_likeness, kDone},
      {searching, now.gave_up, now.wants_likeness ? kLikening : kDone},
      {{kOutlineAlone, kOutlineFirst}, now.density_may_help && now.density_is_urgent, kBoth},
      {{kDensityAlone, kDensityFirst}, now.outline_is_close, kBoth},
      {{kOutlineAlone}, now.head_start_over && now.density_may_help, kOutlineFirst},
      {{kDensityAlone}, now.head_start_over, kDensityFirst},
  };
  for (const auto& [from, condition, to] : transitions) {
    if (condition && (from.empty() || std::ranges::count(from, state) > 0)) return to;
  }
  return state;
}

Turns turns_in(State state, int iteration) {
  const bool second = iteration % tuning::kSecondSearchTurn == 0;
  const bool likeness = iteration % tuning::kLikenessTurn == 0;
  switch (state) {
    case State::kOutlineAlone:
      return {true, false, likeness};
    case State::kOutlineFirst:
      return {true, second, likeness};
    case State::kDensityAlone:
      return {false, true, likeness};
    case State::kDensityFirst:
      return {second, true, likeness};
    case State::kBoth:
      return {true, true, likeness};
    case State::kEndingByOutline:
      return {.outline = true};
    case State::kEndingByDensity:
      return {.outline = second, .density = true};
    case State::kLikening:
      return {.likeness = true};
    case State::kDone:
      break;
  }
  return {};
}

}  // namespace ifsfit::collage
