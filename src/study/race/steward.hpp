#pragma once

#include "study/plan.hpp"

namespace ifsfit {

/// What an ended run gives its race.
struct RaceScore {
  double value = 0;  ///< Of the race's metric. A failed run has a blank picture's.
  bool failed = false;

  static RaceScore of(const Plan& plan, std::size_t run, const RunResult& result);
  static RaceScore of_failure(const Plan& plan, const Target& target);
  void transfer(Archive& archive) { archive(value, failed); }
};

/// Conducts a plan's race: collects the scores of runs, and decides each round once it has them
/// all.
class Steward {
 public:
  explicit Steward(const Plan& plan);

  const RaceStanding& standing() const { return race_.standing(); }
  /// Takes the score of any run of the plan. Returns whether that has led to a decision.
  bool record(std::size_t run, RaceScore score);

 private:
  void await_round();
  void decide();

  const Plan& plan_;
  Race race_;
  std::vector<std::optional<RaceScore>> scores_;  // by run
  std::vector<std::size_t> round_;                // the runs that the next decision rests on
  std::size_t known_ = 0;                         // so many of those, from the first, have scores
};

}  // namespace ifsfit
