#include "study/race/steward.hpp"

#include <algorithm>

namespace ifsfit {

RaceScore RaceScore::of(const Plan& plan, std::size_t run, const RunResult& result) {
  const RaceMetric& metric = plan.race->metric();
  const std::vector<NamedValue> values =
      metric.needs_truth
          ? named_values(TruthComparison(plan.truth_of(plan.case_of(run)).value())(result.code()))
          : named_values(result.final_metrics);
  return {std::get<double>(std::ranges::find(values, metric.name, &NamedValue::name)->value)};
}

RaceScore RaceScore::of_failure(const Plan& plan, const Target& target) {
  if (const std::optional<double> blank = plan.race->metric().blank) return {*blank, true};
  const auto background = static_cast<double>(std::ranges::count(target.labels, 0));
  return {1 - background / static_cast<double>(target.labels.size()), true};
}

Steward::Steward(const Plan& plan) : plan_(plan), race_(plan.race_field()), scores_(plan.runs()) {
  await_round();
}

void Steward::await_round() {
  round_.clear();
  known_ = 0;
  const bool confirms = standing().ending != RaceEnding::kNotYet;
  for (const std::size_t run : plan_.runs_chosen_by(standing())) {
    const Contestant& own = standing().contestants[plan_.case_of(run).configuration];
    if (confirms ? plan_.confirms(run)
                 : own.fate == RaceFate::kRacing && plan_.seed_index(run) < standing().horizon) {
      round_.push_back(run);
    }
  }
}

bool Steward::record(std::size_t run, RaceScore score) {
  scores_[run] = score;
  bool has_decided = false;
  for (; !standing().is_over(); has_decided = true) {
    while (known_ < round_.size() && scores_[round_[known_]]) ++known_;
    if (known_ < round_.size()) break;
    decide();
    await_round();
  }
  return has_decided;
}

/// As in the report, a failed run scores as a blank picture, or as the worst run if that is worse.
void Steward::decide() {
  const int sign = plan_.race->metric().sign;
  std::map<int, double> worst;  // by picture
  for (const std::size_t run : round_) {
    const double score = sign * scores_[run]->value;
    double& least = worst.try_emplace(plan_.case_of(run).picture, score).first->second;
    least = std::min(least, score);
  }
  const std::vector<int> targets = plan_.race_field().targets;
  std::map<std::pair<int, int>, double> sums;  // by configuration and seed
  for (const std::size_t run : round_) {
    const Case& one = plan_.case_of(run);
    sums[{one.configuration, plan_.seed_index(run)}] +=
        scores_[run]->failed ? worst[one.picture] : sign * scores_[run]->value;
  }
  race_.decide([&](int configuration, int seed) {
    return sums.at({configuration, seed}) / targets[configuration];
  });
}

}  // namespace ifsfit
