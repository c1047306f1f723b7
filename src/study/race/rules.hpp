#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ifsfit/base/archive.hpp"
#include "ifsfit/base/settings.hpp"

namespace ifsfit {

/// A column of the summary that a race can rank by. The report's --metric has the same ones.
struct RaceMetric {
  std::string name;
  std::string title;
  int sign = 1;  ///< 1 if higher is better, -1 if lower is.
  /// The score of a blank picture, and so of a failed run. Nothing if it depends on the target.
  std::optional<double> blank;
  double margin = 0.01;  ///< By default.
  bool needs_truth = false;
  bool is_rate = false;  ///< Each run scores 0 or 1.
};

/// A study file's [race].
struct RaceRules {
  std::string metric_name;
  double margin = 0;
  std::int64_t runs = 0;  ///< 0 is no limit.
  std::int64_t confirm = 0;

  /// With defaults for the `race_settings` that are not given.
  static RaceRules of(const Settings& given);
  const RaceMetric& metric() const;

  void transfer(Archive& archive) { archive(metric_name, margin, runs, confirm); }
};

std::vector<Setting> race_settings();

}  // namespace ifsfit
