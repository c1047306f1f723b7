#pragma once

#include <set>

#include "ifsfit/base/random.hpp"
#include "study/plan/study_file.hpp"

namespace ifsfit {

/// For each sweep of a grid, the place of one of its values.
using Combination = std::vector<std::size_t>;

/// Gives a grid's combinations one by one, so that any first few are spread evenly: each setting
/// takes all parts of its list about equally often, and the combinations lie far apart. The order
/// depends only on the settings' names and their numbers of values.
class GridSampler {
 public:
  explicit GridSampler(const SweepGrid& grid);

  /// Nothing once it has given them all.
  std::optional<Combination> next();

 private:
  struct Factor {
    std::size_t sweep = 0, levels = 0;
    /// How often each node of the binary tree over the levels was passed. The root is 1.
    std::map<std::size_t, std::size_t> uses;
  };

  std::size_t draw_level(const Factor& factor);
  static void note_level(Factor& factor, std::size_t level);
  double room_around(const Combination& candidate) const;
  void step(Combination& combination) const;

  std::size_t sweeps_, combinations_;
  std::vector<Factor> factors_;
  std::vector<Combination> given_;
  std::set<Combination> taken_;
  Random random_{1};
};

}  // namespace ifsfit
