// Measures races on simulated scores. With --table, it races on real ones for bench/races.py.

#include <fmt/format.h>

#include <iostream>

#include "../tests/support/simulated_race.hpp"

namespace {

using namespace ifsfit;
using testing::Scatter;

/// Reads "CONFIGURATIONS SEEDS RUNS" and that many scores, again and again. Prints each winner, and
/// the runs that it took.
void race_on_tables() {
  int count = 0, seeds = 0;
  for (std::int64_t runs = 0; std::cin >> count >> seeds >> runs;) {
    std::vector<double> table(static_cast<std::size_t>(count) * seeds);
    for (double& score : table) std::cin >> score;
    const auto ended = testing::run_race(
        {RaceRules::of({{{"race.runs", runs}}}), std::vector<int>(count, 1), seeds},
        [&](int index, int seed) { return table[index * seeds + seed]; });
    fmt::print("{} {}\n", ended.standing.leader, ended.runs);
  }
}

/// How far each configuration is behind the best, in margins.
std::vector<std::pair<const char*, std::vector<double>>> fields() {
  const auto field = [](int count, const auto& gap) {
    std::vector<double> gaps;
    for (int index = 0; index < count; ++index) gaps.push_back(gap(index));
    return gaps;
  };
  return {{"2, just apart", {0, 1.1}},
          {"4, just apart", field(4, [](int i) { return i == 0 ? 0 : 1.1; })},
          {"20, just apart", field(20, [](int i) { return i == 0 ? 0 : 1.1; })},
          {"20, in steps", field(20, [](int i) { return 0.55 * i; })},
          {"20, 15 far worse", field(20, [](int i) { return i < 5 ? 0.0 : 10.0; })},
          {"20, all equal", field(20, [](int /*i*/) { return 0.0; })}};
}

}  // namespace

int main(int count, char** words) {
  if (count > 1 && std::string_view(words[1]) == "--table") {
    race_on_tables();
    return 0;
  }
  constexpr int kRaces = 1000;
  const std::uint64_t seed = count > 1 ? std::stoull(words[1]) : 1;
  fmt::print("{:17} {:9} {:>9} {:>5} {:>8} {:>13} {:>5} {:>12}\n", "field", "scores", "deviation",
             "seeds", "settled", "within margin", "runs", "gain claimed");
  for (const auto& [field, gaps] : fields()) {
    for (const auto& [name, scatter] : {std::pair{"normal", Scatter::kNormal},
                                        {"skewed", Scatter::kSkewed},
                                        {"two peaks", Scatter::kTwoPeaks},
                                        {"ties", Scatter::kTies},
                                        {"failures", Scatter::kFailures},
                                        {"rates", Scatter::kRate}}) {
      const bool is_rate = scatter == Scatter::kRate;
      std::vector<double> means;
      for (const double gap : gaps) means.push_back(0.8 - gap * (is_rate ? 0.05 : 0.01));
      for (const double deviation : {0.01, 0.03}) {
        if (is_rate && deviation > 0.01) continue;
        for (const int seeds : {20, 100}) {
          const auto rates =
              testing::simulate_races(means, scatter, deviation, seeds, kRaces, seed);
          fmt::print("{:17} {:9} {:9} {:5} {:8.3f} {:13.3f} {:5.2f} {:12.3f}\n", field, name,
                     deviation, seeds, rates.settled, rates.within_margin, rates.runs,
                     rates.gain_claimed);
        }
      }
    }
  }
}
