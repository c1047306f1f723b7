#include "study/race/race.hpp"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>
#include <limits>
#include <numeric>

namespace ifsfit {
namespace {

constexpr double kUnbounded = std::numeric_limits<double>::infinity();

/// Fewer seeds say too little of the spread to drop anyone.
constexpr int kFirstRoundSeeds = 3;
/// As in the report. Scores often have two peaks, and fewer seeds may all miss one.
constexpr int kLeastSeedsForClaim = 5;
/// A round adds this share of the seeds so far. Longer rounds waste runs on losers, and shorter
/// ones give chance more looks at the scores.
constexpr double kRoundGrowth = 0.2;
/// A round of fewer runs would leave most ranks idle.
constexpr double kLeastRoundRuns = 8;
/// The degrees of freedom that the others' spread lends to a rival's own.
constexpr double kBorrowedFreedom = 4;

// The one-sided confidence of each decision. The leader leads partly by luck, and is tested in
// every round, so these are stricter than the 90% that a race promises. bench/races.cpp measures
// what they give.
constexpr double kConfidenceToDrop = 0.99, kConfidenceAsGood = 0.95;
/// A race that drops its last rivals cannot mend that mistake.
constexpr double kConfidenceToDropAll = 0.998;
/// The two-sided 95% of the confirmation.
constexpr double kConfidenceOfGain = 0.975;

struct Sample {
  int count = 0;
  double mean = 0, variance = 0;
  double freedom = 0;  ///< Of the variance.

  double error() const { return std::sqrt(variance / count); }
};

Sample sample_of(int count, const std::function<double(int)>& value) {
  Sample sample{.count = count, .freedom = count - 1.0};
  for (int i = 0; i < count; ++i) sample.mean += value(i);
  sample.mean /= count;
  for (int i = 0; count > 1 && i < count; ++i) {
    const double deviation = value(i) - sample.mean;
    sample.variance += deviation * deviation / sample.freedom;
  }
  return sample;
}

/// How far a one-sided bound lies from the sample's mean.
double reach_of(const Sample& sample, double confidence) {
  if (sample.count < 2) return kUnbounded;
  // Rounded, since the last bits of a quantile follow the machine's mathematics library.
  const double quantile =
      boost::math::quantile(boost::math::students_t(sample.freedom), confidence);
  return std::round(quantile * 1e4) / 1e4 * sample.error();
}

/// A few seeds may show far too small a spread, so each variance is drawn towards the others'.
void share_spread(std::vector<Sample>& gaps) {
  if (gaps.size() < 2) return;
  double sum = 0;
  for (const Sample& gap : gaps) sum += gap.variance;
  const auto others = static_cast<double>(gaps.size() - 1);
  for (Sample& gap : gaps) {
    if (gap.count < 2) continue;
    const double borrowed = std::min(kBorrowedFreedom, others * gap.freedom / 2);
    gap.variance = (gap.freedom * gap.variance + borrowed * (sum - gap.variance) / others) /
                   (gap.freedom + borrowed);
    gap.freedom += borrowed;
  }
}

/// Rates that have never differed may still do so in the next run. That counts as one difference.
void add_unseen_difference(Sample& gap, int targets) {
  gap.variance += 1.0 / (static_cast<double>(gap.count) * targets * targets);
}

}  // namespace

std::int64_t RaceField::confirming_runs() const {
  return rules.confirm * (std::ranges::max(targets) + (baseline ? targets[*baseline] : 0));
}

std::int64_t RaceField::most_runs() const {
  const std::int64_t all =
      std::int64_t{seeds} * std::accumulate(targets.begin(), targets.end(), 0) + confirming_runs();
  return rules.runs > 0 ? std::min(rules.runs, all) : all;
}

Race::Race(RaceField field)
    : field_(std::move(field)),
      standing_{.contestants = std::vector<Contestant>(field_.targets.size())},
      runs_left_(field_.rules.runs > 0
                     ? static_cast<double>(field_.rules.runs - field_.confirming_runs())
                     : kUnbounded) {
  std::vector<int> all;
  for (int index = 0; index < std::ssize(field_.targets); ++index) {
    if (field_.targets[index] > 0) all.push_back(index);
    if (field_.targets[index] == 0) standing_.contestants[index].fate = RaceFate::kAbsent;
  }
  const double affordable = std::min<double>(kFirstRoundSeeds, affordable_seeds(all).back());
  standing_.horizon = std::clamp(static_cast<int>(affordable), 1, field_.seeds);
  for (const int index : all) grant(index, standing_.horizon);
}

void Race::decide(const Scores& scores) {
  if (standing_.ending != RaceEnding::kNotYet) return confirm(scores);
  const std::vector<int> ranked = judge(scores);
  if (std::all_of(ranked.begin() + 1, ranked.end(), [&](int rival) { return is_as_good(rival); }))
    return end(RaceEnding::kSettled, ranked);
  if (standing_.horizon == field_.seeds) return end(RaceEnding::kSeedsSpent, ranked);
  plan_round(ranked);
}

/// Compares each rival with the leader, seed by seed. Returns those that stay, the best first.
std::vector<int> Race::judge(const Scores& scores) {
  std::vector<Contestant>& all = standing_.contestants;
  const int seeds = standing_.horizon;
  ++standing_.rounds;
  std::vector<int> ranked;
  for (int index = 0; index < std::ssize(all); ++index) {
    if (all[index].fate != RaceFate::kRacing) continue;
    ranked.push_back(index);
    all[index] = {.granted = all[index].granted,
                  .round = standing_.rounds,
                  .seeds = seeds,
                  .mean = sample_of(seeds, [&](int seed) { return scores(index, seed); }).mean};
  }
  std::ranges::stable_sort(ranked, std::greater(), [&](int index) { return all[index].mean; });
  const int leader = all[ranked.front()].leader = standing_.leader = ranked.front();

  const std::vector<int> rivals(ranked.begin() + 1, ranked.end());
  std::vector<Sample> gaps;
  for (const int rival : rivals) {
    gaps.push_back(
        sample_of(seeds, [&](int seed) { return scores(leader, seed) - scores(rival, seed); }));
    if (field_.rules.metric().is_rate) add_unseen_difference(gaps.back(), field_.targets[rival]);
  }
  share_spread(gaps);
  const auto is_behind = [](const Sample& gap) {
    return gap.mean > reach_of(gap, kConfidenceToDrop);
  };
  const double confidence =
      std::ranges::all_of(gaps, is_behind) ? kConfidenceToDropAll : kConfidenceToDrop;
  for (std::size_t i = 0; i < rivals.size(); ++i) {
    Contestant& rival = all[rivals[i]];
    rival.leader = leader;
    rival.gap = {gaps[i].mean,
                 gaps[i].mean - reach_of(gaps[i], i == 0 ? confidence : kConfidenceToDrop),
                 gaps[i].mean + reach_of(gaps[i], kConfidenceAsGood)};
    // One that is behind by less than the margin stays until it is known to be as good.
    if (rival.gap.low > 0 && rival.gap.high >= field_.rules.margin) rival.fate = RaceFate::kBehind;
  }
  std::erase_if(ranked, [&](int index) { return all[index].fate != RaceFate::kRacing; });
  return ranked;
}

bool Race::is_as_good(int configuration) const {
  const Contestant& rival = standing_.contestants[configuration];
  return rival.seeds >= kLeastSeedsForClaim && rival.gap.high < field_.rules.margin;
}

int Race::next_horizon(int seeds, std::size_t racing) const {
  const double runs_per_seed = static_cast<double>(racing) * std::ranges::max(field_.targets);
  const double step = std::ceil(std::max(kRoundGrowth * seeds, kLeastRoundRuns / runs_per_seed));
  return std::min(field_.seeds, seeds + std::min(seeds, static_cast<int>(step)));
}

/// The seeds that race.runs can give each of these, if the j-th best gets a j-th of what the best
/// two share. That is the allocation of Audibert, Bubeck and Munos's Successive Rejects.
std::vector<double> Race::affordable_seeds(const std::vector<int>& ranked) const {
  const auto share_of = [&](double shared, std::size_t place) {
    return std::min<double>(field_.seeds, shared / std::max(2.0, static_cast<double>(place + 1)));
  };
  constexpr int kHalvings = 50;
  double low = 0, high = (field_.seeds + 1.0) * static_cast<double>(ranked.size() + 2);
  for (int halving = 0; halving < kHalvings; ++halving) {
    const double middle = (low + high) / 2;
    double cost = 0;
    for (std::size_t place = 0; place < ranked.size(); ++place)
      cost += cost_of(ranked[place], share_of(middle, place));
    (cost <= runs_left_ ? low : high) = middle;
  }
  std::vector<double> seeds;
  for (std::size_t place = 0; place < ranked.size(); ++place) seeds.push_back(share_of(low, place));
  return seeds;
}

void Race::plan_round(std::vector<int> ranked) {
  const int seeds = standing_.horizon;
  const std::vector<double> affordable = affordable_seeds(ranked);
  const auto cost_to = [&](int horizon, std::size_t first) {
    return std::accumulate(ranked.begin(), ranked.begin() + static_cast<std::ptrdiff_t>(first), 0.0,
                           [&](double sum, int index) { return sum + cost_of(index, horizon); });
  };
  if (cost_to(seeds + 1, 2) > runs_left_) return end(RaceEnding::kRunsSpent, ranked);
  int horizon = next_horizon(seeds, ranked.size());
  while (cost_to(horizon, 2) > runs_left_) --horizon;
  const std::size_t worthy =
      std::ranges::count_if(affordable, [&](double own) { return 2 * own >= seeds + horizon; });
  while (ranked.size() > 2 &&
         (ranked.size() > worthy || cost_to(horizon, ranked.size()) > runs_left_)) {
    standing_.contestants[ranked.back()].fate = RaceFate::kCutShort;
    ranked.pop_back();
  }
  standing_.horizon = horizon;
  for (const int index : ranked) grant(index, horizon);

  // The better half will most likely go on, so their next seeds fill the wait for this round's last
  // runs. They are done whatever the round decides, and so do not depend on the clock.
  const int later = next_horizon(horizon, ranked.size());
  for (std::size_t place = 0; place < ranked.size() / 2; ++place) {
    if (affordable[place] >= later && cost_of(ranked[place], later) <= runs_left_)
      grant(ranked[place], later);
  }
}

double Race::cost_of(int configuration, double seeds) const {
  return std::max(0.0, seeds - standing_.contestants[configuration].granted) *
         field_.targets[configuration];
}

void Race::grant(int configuration, int seeds) {
  runs_left_ -= cost_of(configuration, seeds);
  std::int32_t& granted = standing_.contestants[configuration].granted;
  granted = std::max(granted, seeds);
}

void Race::end(RaceEnding ending, const std::vector<int>& ranked) {
  standing_.ending = ending;
  for (const int index : ranked)
    standing_.contestants[index].fate = is_as_good(index) ? RaceFate::kAsGood : RaceFate::kOpen;
  standing_.contestants[standing_.leader].fate = RaceFate::kWinner;
  if (field_.rules.confirm == 0) return;
  standing_.finalists = {standing_.leader};
  if (field_.baseline && field_.baseline != standing_.leader)
    standing_.finalists.push_back(*field_.baseline);
}

void Race::confirm(const Scores& scores) {
  const int count = static_cast<int>(field_.rules.confirm);
  const auto fresh = [&](int index) {
    return [&, index](int seed) { return scores(index, field_.seeds + seed); };
  };
  const auto winner = fresh(standing_.finalists.front()), other = fresh(standing_.finalists.back());
  Sample gain = sample_of(count, winner);
  Confirmation result{.mean = gain.mean};
  if (standing_.finalists.size() > 1) {
    result.baseline_mean = sample_of(count, other).mean;
    gain = sample_of(count, [&](int seed) { return winner(seed) - other(seed); });
  }
  if (field_.rules.metric().is_rate) add_unseen_difference(gain, field_.targets[standing_.leader]);
  const double reach = reach_of(gain, kConfidenceOfGain);
  result.gain = {gain.mean, gain.mean - reach, gain.mean + reach};
  result.shows_gain = result.baseline_mean && count >= kLeastSeedsForClaim && result.gain.low > 0;
  standing_.confirmation = result;
}

}  // namespace ifsfit
