#include "study/plan/grid_sampler.hpp"

#include <algorithm>
#include <limits>

namespace ifsfit {

GridSampler::GridSampler(const SweepGrid& grid)
    : sweeps_(grid.size()), combinations_(combinations_of(grid)) {
  for (std::size_t sweep = 0; sweep < grid.size(); ++sweep) {
    if (grid[sweep].values.size() > 1) factors_.push_back({sweep, grid[sweep].values.size()});
  }
  std::ranges::sort(factors_, {}, [&](const Factor& factor) { return grid[factor.sweep].name; });
}

/// Halves the levels again and again, and takes the half that has had less than its share.
std::size_t GridSampler::draw_level(const Factor& factor) {
  const auto uses = [&](std::size_t node) {
    return factor.uses.contains(node) ? factor.uses.at(node) : 0;
  };
  std::size_t low = 0, high = factor.levels;
  for (std::size_t node = 1; high - low > 1;) {
    const std::size_t middle = (low + high) / 2;
    const std::size_t left = uses(2 * node) * (high - middle);
    const std::size_t right = uses(2 * node + 1) * (middle - low);
    const bool goes_right = left == right ? random_.chance(0.5) : right < left;
    (goes_right ? low : high) = middle;
    node = 2 * node + std::size_t{goes_right};
  }
  return low;
}

void GridSampler::note_level(Factor& factor, std::size_t level) {
  for (std::size_t node = 1, low = 0, high = factor.levels; high - low > 1;) {
    const std::size_t middle = (low + high) / 2;
    (level >= middle ? low : high) = middle;
    node = 2 * node + std::size_t{level >= middle};
    ++factor.uses[node];
  }
}

/// The squared distance to the nearest of the latest combinations, in a cube of side 1.
double GridSampler::room_around(const Combination& candidate) const {
  constexpr std::size_t kMostCompared = 300;  // a larger sample is dense by its evenness alone
  double nearest = std::numeric_limits<double>::max();
  for (std::size_t i = given_.size() - std::min(given_.size(), kMostCompared); i < given_.size();
       ++i) {
    double sum = 0;
    for (const Factor& factor : factors_) {
      const double apart = (static_cast<double>(candidate[factor.sweep]) -
                            static_cast<double>(given_[i][factor.sweep])) /
                           static_cast<double>(factor.levels);
      sum += apart * apart;
    }
    nearest = std::min(nearest, sum);
  }
  return nearest;
}

/// To the next combination, as an odometer does.
void GridSampler::step(Combination& combination) const {
  for (const Factor& factor : factors_) {
    std::size_t& level = combination[factor.sweep];
    level = (level + 1) % factor.levels;
    if (level > 0) return;
  }
}

std::optional<Combination> GridSampler::next() {
  constexpr int kCandidates = 16;
  if (given_.size() == combinations_) return {};
  Combination best, candidate(sweeps_);
  double most_room = -1;
  for (int tried = 0; tried < kCandidates; ++tried) {
    for (const Factor& factor : factors_) candidate[factor.sweep] = draw_level(factor);
    const double room = taken_.contains(candidate) ? 0 : room_around(candidate);
    if (room <= most_room) continue;
    most_room = room;
    best = candidate;
  }
  while (!taken_.insert(best).second) step(best);
  for (Factor& factor : factors_) note_level(factor, best[factor.sweep]);
  return given_.emplace_back(best);
}

}  // namespace ifsfit
