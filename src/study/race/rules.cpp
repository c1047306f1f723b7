#include "study/race/rules.hpp"

#include <algorithm>

namespace ifsfit {
namespace {

/// The first is the default.
const std::vector<RaceMetric>& race_metrics() {
  static const std::vector<RaceMetric> metrics{
      {"intersection_over_union", "IoU", 1, 0},
      {"intersection_over_input", "coverage", 1, 0},
      {"hamming", "Hamming error", -1, {}, 0.002},
      {"mismatch_ratio", "mismatch ratio", -1, 1},
      {"color_error", "colour error", -1, 1},
      {"map_error", "error of the worst map", -1, 1, 0.005, true},
      {"true_code", "share of true codes", 1, 0, 0.05, true, true},
      {"measure_overlap", "overlap with the true measure", 1, 0, 0.01, true}};
  return metrics;
}

}  // namespace

std::vector<Setting> race_settings() {
  std::vector<std::string> names;
  for (const RaceMetric& metric : race_metrics()) names.push_back(metric.name);
  return {Setting::text("race.metric", names.front(), names, ""),
          Setting::real("race.margin", race_metrics().front().margin, 1e-9, 1e9, ""),
          Setting::integer("race.runs", 0, 0, 1e9, ""),
          Setting::integer("race.confirm", 0, 0, 1e5, "")};
}

RaceRules RaceRules::of(const Settings& given) {
  Settings all = given;
  for (const Setting& setting : race_settings())
    all.values.try_emplace(setting.name, setting.fallback);
  RaceRules rules{all.text("race.metric"), all.real("race.margin"), all.integer("race.runs"),
                  all.integer("race.confirm")};
  if (!given.has("race.margin")) rules.margin = rules.metric().margin;
  return rules;
}

const RaceMetric& RaceRules::metric() const {
  const auto found = std::ranges::find(race_metrics(), metric_name, &RaceMetric::name);
  return race_metrics().at(found - race_metrics().begin());
}

}  // namespace ifsfit
