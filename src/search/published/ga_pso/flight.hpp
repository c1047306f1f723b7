#pragma once

#include <algorithm>
#include <span>

#include "ifsfit/base/random.hpp"

namespace ifsfit {

/// The constants of one step of a particle swarm.
struct Flight {
  double inertia = 0;
  double social = 0;
  double cognitive = 0;
  double speed_limit = 0;

  /// Eqs. 10 and 11, with two fresh random numbers for each coordinate:
  ///
  ///     velocity = inertia velocity + social r1 (leader - position) + cognitive r2 (best -
  ///     position)
  void move(std::span<double> position, std::span<double> velocity, std::span<const double> best,
            std::span<const double> leader, Random& random) const {
    for (std::size_t i = 0; i < position.size(); ++i) {
      const double to_leader = social * random.uniform() * (leader[i] - position[i]);
      const double to_best = cognitive * random.uniform() * (best[i] - position[i]);
      velocity[i] = std::min(std::max(inertia * velocity[i] + to_leader + to_best, -speed_limit),
                             speed_limit);
      position[i] += velocity[i];
    }
  }
};

}  // namespace ifsfit
