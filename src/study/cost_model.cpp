#include "study/cost_model.hpp"

namespace ifsfit {

CostModel::Kind CostModel::kind_of(std::size_t case_index) const {
  const Case& one = plan_->cases[case_index];
  return {plan_->configurations[one.configuration].settings.text("run.method"), one.cost};
}

void CostModel::add(std::size_t case_index, Mean Seen::*which, double seconds) {
  Mean &own = seen_[case_index].*which, &pooled = pooled_[kind_of(case_index)].*which;
  if (own.runs == 0) pooled = {pooled.sum + seconds, pooled.runs + 1};
  own = {own.sum + seconds, own.runs + 1};
}

void CostModel::add_finished(std::size_t case_index, double seconds) {
  add(case_index, &Seen::finished, seconds);
}

void CostModel::add_forecast(std::size_t case_index, double seconds) {
  add(case_index, &Seen::forecast, seconds);
}

std::vector<std::size_t> CostModel::likest_cases() const {
  using ByCost = std::map<double, std::size_t>;
  const auto is_seen = [&](std::size_t index) {
    return seen_[index].finished.runs + seen_[index].forecast.runs > 0;
  };
  ByCost all;
  std::map<std::string, ByCost> by_method;
  std::map<int, ByCost> by_configuration;
  for (std::size_t index = 0; index < seen_.size(); ++index) {
    if (!is_seen(index)) continue;
    const Case& one = plan_->cases[index];
    for (ByCost* group :
         {&all, &by_method[kind_of(index).first], &by_configuration[one.configuration]}) {
      const auto [entry, added] = group->try_emplace(one.cost, index);
      if (!added && finished_runs(index) > finished_runs(entry->second)) entry->second = index;
    }
  }
  if (all.empty()) return {};
  std::vector<std::size_t> likest;
  for (std::size_t index = 0; index < seen_.size(); ++index) {
    const Case& one = plan_->cases[index];
    const ByCost& own = by_configuration[one.configuration];
    const ByCost& kin = own.empty() ? by_method[kind_of(index).first] : own;
    const ByCost& group = kin.empty() ? all : kin;
    auto nearest = group.lower_bound(one.cost);
    if (nearest == group.end() ||
        (nearest != group.begin() &&
         std::prev(nearest)->first * nearest->first > one.cost * one.cost)) {
      --nearest;
    }
    likest.push_back(is_seen(index) ? index : nearest->second);
  }
  return likest;
}

double CostModel::seconds(std::size_t case_index, std::size_t likest) const {
  const Case& one = plan_->cases[case_index];
  const Seen& seen = plan_->cases[likest].configuration == one.configuration
                         ? seen_[likest]
                         : pooled_.at(kind_of(likest));
  const Mean& mean = seen.finished.runs > 0 ? seen.finished : seen.forecast;
  const double scaled = mean.sum / mean.runs * one.cost / plan_->cases[likest].cost;
  const double limit = plan_->configurations[one.configuration].settings.real("run.time_limit");
  return likest != case_index && limit > 0 ? std::min(scaled, limit) : scaled;
}

}  // namespace ifsfit
