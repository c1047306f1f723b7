#include "study/cost_model.hpp"

namespace ifsfit {

void CostModel::add_finished(std::size_t case_index, double seconds) {
  Mean& mean = seen_[case_index].finished;
  mean = {mean.sum + seconds, mean.runs + 1};
}

void CostModel::add_forecast(std::size_t case_index, double seconds) {
  Mean& mean = seen_[case_index].forecast;
  mean = {mean.sum + seconds, mean.runs + 1};
}

std::vector<std::size_t> CostModel::likest_cases() const {
  using ByCost = std::map<double, std::size_t>;
  const auto is_seen = [&](std::size_t index) {
    return seen_[index].finished.runs + seen_[index].forecast.runs > 0;
  };
  const auto method_of = [&](const Case& one) {
    return plan_->configurations[one.configuration].settings.text("run.method");
  };
  ByCost all;
  std::map<std::string, ByCost> by_method;
  std::map<int, ByCost> by_configuration;
  for (std::size_t index = 0; index < seen_.size(); ++index) {
    if (!is_seen(index)) continue;
    const Case& one = plan_->cases[index];
    for (ByCost* group : {&all, &by_method[method_of(one)], &by_configuration[one.configuration]}) {
      const auto [entry, added] = group->try_emplace(one.cost, index);
      if (!added && finished_runs(index) > finished_runs(entry->second)) entry->second = index;
    }
  }
  if (all.empty()) return {};
  std::vector<std::size_t> likest;
  for (std::size_t index = 0; index < seen_.size(); ++index) {
    const Case& one = plan_->cases[index];
    const ByCost& own = by_configuration[one.configuration];
    const ByCost& kin = own.empty() ? by_method[method_of(one)] : own;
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
  const Mean& mean = finished_runs(likest) > 0 ? seen_[likest].finished : seen_[likest].forecast;
  const Case& one = plan_->cases[case_index];
  const double scaled = mean.sum / mean.runs * one.cost / plan_->cases[likest].cost;
  const double limit = plan_->configurations[one.configuration].settings.real("run.time_limit");
  return likest != case_index && limit > 0 ? std::min(scaled, limit) : scaled;
}

}  // namespace ifsfit
