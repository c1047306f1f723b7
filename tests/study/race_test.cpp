#include <catch2/catch.hpp>

#include "study/plan/grid_sampler.hpp"
#include "study/run_queue.hpp"
#include "support/simulated_race.hpp"

namespace ifsfit {
namespace {

using testing::run_race;
using testing::Scatter;

RaceField field_of(int configurations, int seeds, const Settings& rules = {}) {
  return {RaceRules::of(rules), std::vector<int>(configurations, 1), seeds};
}

SweepGrid grid_with_levels(const std::vector<std::size_t>& levels) {
  SweepGrid grid;
  for (const std::size_t count : levels)
    grid.push_back(
        {std::string(1, static_cast<char>('a' + grid.size())), std::vector<SettingValue>(count)});
  return grid;
}

}  // namespace

TEST_CASE("a race without noise drops the worse at once, and waits for five seeds to call a tie") {
  const std::vector<double> means{0.5, 0.9, 0.895, 0.9, 0.1};
  const auto [standing, runs] = run_race(field_of(5, 50), [&](int one, int) { return means[one]; });
  std::vector<RaceFate> fates;
  for (const Contestant& one : standing.contestants) fates.push_back(one.fate);
  CHECK(fates == std::vector{RaceFate::kBehind, RaceFate::kWinner, RaceFate::kAsGood,
                             RaceFate::kAsGood, RaceFate::kBehind});
  CHECK(standing.ending == RaceEnding::kSettled);
  CHECK(standing.contestants[0].granted == 3);
  CHECK(standing.contestants[0].gap.size == Approx(0.4));
  CHECK(standing.contestants[2].seeds >= 5);
}

TEST_CASE("a confirmation is Student's paired interval on the fresh seeds alone") {
  // Student's sleep data: the 95% interval of the mean gain of 1.58 is 0.7001 to 2.4599.
  const std::vector<double> gains{1.2, 2.4, 1.3, 1.3, 0, 1, 1.8, 0.8, 4.6, 1.4};
  RaceField field = field_of(2, 3, {{{"race.confirm", 10}}});
  field.baseline = 0;
  const auto result = run_race(field, [&](int one, int seed) {
                        return seed < 3 ? 100.0 * one : seed + one * gains[seed - 3];
                      }).standing.confirmation.value();
  CHECK(result.gain.low == Approx(0.7001).margin(2e-4));
  CHECK(result.gain.high == Approx(2.4599).margin(2e-4));
  CHECK(result.shows_gain);
}

TEST_CASE("a race keeps to its runs and seeds, and reads only the scores that it has granted") {
  Random random(28);
  for (int trial = 0; trial < 200; ++trial) {
    const int count = 1 + random.below(30), seeds = 1 + random.below(40),
              targets = 1 + random.below(3);
    const int confirm = random.below(4);
    const int budget = targets * (count + 2 * confirm) + random.below(count * seeds);
    const RaceField field{RaceRules::of({{{"race.runs", budget}, {"race.confirm", confirm}}}),
                          std::vector<int>(count, targets), seeds, 0};
    Race race(field);
    bool is_granted = true;
    while (!race.standing().is_over()) {
      race.decide([&](int one, int seed) {
        is_granted &= seed >= seeds || seed < race.standing().contestants[one].granted;
        return 0.002 * one + 0.05 * Random(trial, one * 100 + seed).normal();
      });
    }
    std::int64_t runs = confirm * std::ssize(race.standing().finalists);
    for (const Contestant& one : race.standing().contestants) {
      runs += one.granted;
      is_granted &= one.granted >= 1 && one.granted <= seeds;
    }
    CHECK(is_granted);
    CHECK(runs * targets <= budget);
  }
}

TEST_CASE("races find the best, claim no false gain, and save runs, as rates") {
  const Scatter scatter = GENERATE(Scatter::kNormal, Scatter::kTwoPeaks, Scatter::kTies);
  const auto close =
      testing::simulate_races({0.789, 0.8, 0.789, 0.789}, scatter, 0.015, 60, 150, 1);
  CHECK(close.settled > 0.5);
  CHECK(close.within_margin >= 0.9);
  CHECK(testing::simulate_races({0.8, 0.8, 0.8}, scatter, 0.02, 10, 600, 2).gain_claimed <= 0.05);
  std::vector<double> means(12, 0.7);
  std::fill_n(means.begin(), 3, 0.8);
  CHECK(testing::simulate_races(means, scatter, 0.02, 20, 40, 3).runs <= 0.5);
}

TEST_CASE("a sampler gives each combination once") {
  GridSampler sampler(grid_with_levels({3, 1, 7, 2}));
  std::set<Combination> seen;
  std::size_t given = 0;
  for (; const auto combination = sampler.next(); ++given) seen.insert(*combination);
  CHECK(given == 42);
  CHECK(seen.size() == 42);
  CHECK(*seen.rbegin() == Combination{2, 0, 6, 1});
}

TEST_CASE("a sample takes each value about equally often, and all corners of two settings") {
  const std::vector<std::size_t> levels{10, 4, 1000, 1000, 1000, 7};
  GridSampler sampler(grid_with_levels(levels));
  std::vector<std::map<std::size_t, int>> uses(levels.size());
  std::map<std::pair<bool, bool>, int> corners;
  for (int taken = 0; taken < 40; ++taken) {
    const Combination one = sampler.next().value();
    for (std::size_t i = 0; i < one.size(); ++i) ++uses[i][levels[i] > 10 ? one[i] / 125 : one[i]];
    ++corners[{one[2] < 500, one[3] < 500}];
  }
  for (std::size_t i = 0; i < levels.size(); ++i) {
    const std::size_t parts = levels[i] > 10 ? 8 : levels[i];
    CHECK(uses[i].size() == parts);
    for (const auto& [part, count] : uses[i])
      CHECK(std::abs(count - 40.0 / static_cast<double>(parts)) < 1);
  }
  CHECK(corners.size() == 4);
  for (const auto& [corner, count] : corners) CHECK(count >= 6);
}

TEST_CASE("runs go seed by seed, but long ones stay out of the tail") {
  const Plan plan{.cases = {{.cost = 1}, {.cost = 100}, {.cost = 1}, {.cost = 30}},
                  .seeds = std::vector<std::int64_t>(20)};
  const auto seeds_in_order = [&](int workers) {
    std::vector<int> seeds;
    for (const std::size_t run : in_order_of_seeds(plan, plan.runs_of({}), workers))
      seeds.push_back(plan.seed_index(run));
    return seeds;
  };
  CHECK(std::ranges::is_sorted(seeds_in_order(1)));
  const std::vector<std::size_t> order = in_order_of_seeds(plan, plan.runs_of({}), 7);
  CHECK(std::vector(order.begin(), order.begin() + 4) == std::vector<std::size_t>{20, 60, 0, 40});
  std::vector<double> busy(7);
  for (const std::size_t run : order) *std::ranges::min_element(busy) += plan.case_of(run).cost;
  // Longest first, the runs of 100 and 30 end at 390 on the busiest of seven workers.
  CHECK(std::ranges::max(busy) <= 1.02 * 390);
}

}  // namespace ifsfit
