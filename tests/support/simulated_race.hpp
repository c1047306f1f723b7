#pragma once

#include <algorithm>
#include <cmath>

#include "ifsfit/base/random.hpp"
#include "study/race/race.hpp"

// Races on made-up scores whose true means are known. bench/races.cpp uses them too.

namespace ifsfit::testing {

/// How scores scatter about their mean.
enum class Scatter : std::uint8_t {
  kNormal,
  kSkewed,    ///< A long tail of bad runs.
  kTwoPeaks,  ///< A fifth of the runs end in a worse basin.
  kTies,      ///< Rounded to steps of one deviation.
  kFailures,  ///< One run in 25 scores 0.
  kRate,      ///< 0 or 1.
};

inline double draw_score(Scatter scatter, double mean, double deviation, Random& random) {
  const double normal = random.normal(), uniform = random.uniform();
  switch (scatter) {
    case Scatter::kSkewed:
      return mean + deviation * (1 + std::log(1 - uniform));
    case Scatter::kTwoPeaks:
      return mean + deviation * (0.3 * normal + (uniform < 0.2 ? -1.92 : 0.48));
    case Scatter::kTies:
      return deviation * std::floor(mean / deviation + normal + uniform);
    case Scatter::kFailures:
      return uniform < 0.04 ? 0 : mean / 0.96 + deviation * normal;
    case Scatter::kRate:
      return uniform < mean ? 1 : 0;
    default:
      return mean + deviation * normal;
  }
}

struct RaceRun {
  RaceStanding standing;
  std::int64_t runs = 0;  ///< With the confirmation.
};

inline RaceRun run_race(const RaceField& field, const Race::Scores& scores) {
  Race race(field);
  while (!race.standing().is_over()) race.decide(scores);
  RaceRun ended{race.standing(), field.rules.confirm * std::ssize(race.standing().finalists)};
  for (const Contestant& one : ended.standing.contestants) ended.runs += one.granted;
  return ended;
}

/// Shares of all races, but for the first, which is of those that ended by themselves.
struct RaceRates {
  double within_margin = 0, settled = 0, gain_claimed = 0, runs = 0;
};

/// The last configuration is the baseline.
inline RaceRates simulate_races(const std::vector<double>& means, Scatter scatter, double deviation,
                                int seeds, int races, std::uint64_t seed) {
  Settings given{{{"race.confirm", 10}}};
  if (scatter == Scatter::kRate) given.values["race.metric"] = "true_code";
  const int count = static_cast<int>(means.size());
  const RaceField field{RaceRules::of(given), std::vector<int>(count, 1), seeds, count - 1};
  Random random(seed);
  RaceRates sums;
  for (int race = 0; race < races; ++race) {
    std::vector<std::vector<double>> table(count);
    for (int index = 0; index < count; ++index) {
      for (int run = 0; run < seeds + field.rules.confirm; ++run)
        table[index].push_back(draw_score(scatter, means[index], deviation, random));
    }
    const auto [standing, runs] =
        run_race(field, [&](int index, int run) { return table[index][run]; });
    const bool settled = standing.ending == RaceEnding::kSettled;
    const double loss = std::ranges::max(means) - means[standing.leader];
    sums.settled += settled ? 1 : 0;
    sums.within_margin += settled && loss <= field.rules.margin ? 1 : 0;
    sums.gain_claimed += standing.confirmation.value().shows_gain ? 1 : 0;
    sums.runs += static_cast<double>(runs - field.rules.confirm * std::ssize(standing.finalists));
  }
  return {sums.within_margin / sums.settled, sums.settled / races, sums.gain_claimed / races,
          sums.runs / races / (count * seeds)};
}

}  // namespace ifsfit::testing
