#pragma once

#include "ifsfit/base/settings.hpp"
#include "search/published/ga_pso/color_ga.hpp"
#include "search/published/ga_pso/flight.hpp"

namespace ifsfit {

std::vector<Setting> ga_pso_settings();

/// Those settings, looked up once.
struct GaPsoOptions {
  explicit GaPsoOptions(const Settings& settings);

  double inertia_at(std::int64_t iteration) const;
  Flight flight(double inertia_now) const { return {inertia_now, social, cognitive, speed_limit}; }

  double alpha;
  bool cluster_swarms;
  int least_maps;
  int most_maps;
  double social;
  double cognitive;
  double inertia;
  double inertia_drop;
  double inertia_floor;
  double speed_limit;
  ColorGaOptions colors;
};

}  // namespace ifsfit
