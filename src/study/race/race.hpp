#pragma once

#include <functional>

#include "study/race/rules.hpp"

namespace ifsfit {

enum class RaceFate : std::uint8_t {
  kRacing,
  kBehind,    ///< Dropped, since a test shows it to be behind the leader.
  kCutShort,  ///< Dropped without such proof, to leave race.runs to those ahead of it.
  kAsGood,    ///< Within the margin of the winner.
  kOpen,      ///< The race ended before that was settled.
  kWinner,
  kAbsent,  ///< It has no target of its own.
};

enum class RaceEnding : std::uint8_t { kNotYet, kSettled, kSeedsSpent, kRunsSpent };

/// How far one mean is above another, with the bounds of an interval.
struct Gap {
  double size = 0, low = 0, high = 0;

  void transfer(Archive& archive) { archive(size, low, high); }
};

/// One configuration in a race. The figures are those of the last round that it took part in.
struct Contestant {
  RaceFate fate = RaceFate::kRacing;
  std::int32_t granted = 0;  ///< It runs with so many of the study's seeds, from the first.
  std::int32_t round = 0, seeds = 0;
  double mean = 0;
  std::int32_t leader = 0;
  Gap gap;  ///< Of the leader over this one.

  void transfer(Archive& archive) { archive(fate, granted, round, seeds, mean, leader, gap); }
};

/// What the fresh seeds have shown.
struct Confirmation {
  double mean = 0;  ///< The winner's.
  /// Nothing without a baseline other than the winner.
  std::optional<double> baseline_mean;
  Gap gain;  ///< Of the winner over the baseline, or the winner's mean if there is none.
  bool shows_gain = false;

  void transfer(Archive& archive) { archive(mean, baseline_mean, gain, shows_gain); }
};

struct RaceStanding {
  std::vector<Contestant> contestants;  ///< One for each configuration.
  std::int32_t rounds = 0;              ///< Those decided.
  std::int32_t horizon = 0;             ///< The number of seeds that the next decision rests on.
  RaceEnding ending = RaceEnding::kNotYet;
  std::int32_t leader = 0;              ///< The winner, once there is an ending.
  std::vector<std::int32_t> finalists;  ///< Those that run with the fresh seeds, the winner first.
  std::optional<Confirmation> confirmation;

  /// Whether no decision is left to make.
  bool is_over() const {
    return ending != RaceEnding::kNotYet && (finalists.empty() || confirmation);
  }
  void transfer(Archive& archive) {
    archive(contestants, rounds, horizon, ending, leader, finalists, confirmation);
  }
};

struct RaceField {
  RaceRules rules;
  std::vector<int> targets;  ///< For each configuration, its runs with one seed.
  int seeds = 0;
  std::optional<int> baseline;

  /// The runs that must be kept for race.confirm.
  std::int64_t confirming_runs() const;
  /// With those.
  std::int64_t most_runs() const;
};

/// The decisions of a race. They follow from the scores of whole rounds and from nothing else, so
/// they are the same in whatever order the runs end. docs/races.md has the rules.
class Race {
 public:
  /// A configuration's mean score over its targets, where higher is better. Seeds count from 0, and
  /// the fresh ones follow the study's.
  using Scores = std::function<double(int configuration, int seed)>;

  explicit Race(RaceField field);

  const RaceStanding& standing() const { return standing_; }
  /// Makes the next decision. It asks for the seeds below the horizon of all that are racing, or
  /// for the fresh seeds of the finalists.
  void decide(const Scores& scores);

 private:
  std::vector<int> judge(const Scores& scores);
  void plan_round(std::vector<int> ranked);
  void end(RaceEnding ending, const std::vector<int>& ranked);
  void confirm(const Scores& scores);
  bool is_as_good(int configuration) const;
  int next_horizon(int seeds, std::size_t racing) const;
  std::vector<double> affordable_seeds(const std::vector<int>& ranked) const;
  double cost_of(int configuration, double seeds) const;
  void grant(int configuration, int seeds);

  RaceField field_;
  RaceStanding standing_;
  double runs_left_;
};

}  // namespace ifsfit
