#include <algorithm>
#include <cmath>
#include <numbers>

#include "ifsfit/search/local_search.hpp"

namespace ifsfit {
namespace {

constexpr int kMostExpansions = 6;
constexpr int kMostNarrowings = 14;

struct Probe {
  double at = 0;
  double fitness = 0;
};

/// Three probes in order, of which the middle is the lowest.
struct Bracket {
  Probe left, middle, right;

  /// The bottom of the parabola through them if that tells something new, or the golden section.
  double next(double tolerance) const {
    constexpr double kGoldenPart = 2 - std::numbers::phi;
    const double before = middle.at - left.at;
    const double after = right.at - middle.at;
    const double left_pull = after * (left.fitness - middle.fitness);
    const double right_pull = before * (right.fitness - middle.fitness);
    const double shift = (after * left_pull - before * right_pull) / (left_pull + right_pull) / 2;
    if (std::abs(shift) > tolerance / 4) return middle.at + shift;
    return middle.at + kGoldenPart * (after > before ? after : -before);
  }

  void take(Probe probe) {
    if (probe.fitness < middle.fitness) std::swap(probe, middle);
    (probe.at < middle.at ? left : right) = probe;
  }
};

/// Powell's conjugate directions. An iteration minimises along one line. After a sweep of all the
/// directions, the sweep's net move may replace the one that gained most.
class Powell : public LocalSearch {
 public:
  Powell(IslandContext& island, const Neighborhood& neighborhood)
      : LocalSearch(island, neighborhood),
        step_(neighborhood.settings.real("powell.step")),
        tolerance_(neighborhood.settings.real("powell.tolerance")) {
    take_axes();
    begin_sweep();
  }

  void advance() override {
    if (gains_.size() < directions_.size()) return gains_.push_back(minimize(gains_.size()));
    if (best().fitness < first_fitness_) {
      renew_direction();
    } else {
      // Directions can collapse onto each other, so only a vain sweep of the axes is final.
      finished_ = on_axes_;
      take_axes();
    }
    begin_sweep();
  }

  bool finished() const override { return finished_; }

  void transfer(Archive& archive) override {
    LocalSearch::transfer(archive);
    archive(directions_, gains_, first_genes_, first_fitness_, on_axes_, finished_);
  }

 private:
  void take_axes() {
    directions_.assign(genes().size(), Genes(genes().size()));
    for (std::size_t i = 0; i < directions_.size(); ++i) directions_[i][i] = 1;
    on_axes_ = true;
  }

  void begin_sweep() {
    gains_.clear();
    first_genes_ = genes();
    first_fitness_ = best().fitness;
  }

  /// Returns the gain along the direction with this index.
  double minimize(std::size_t direction) {
    const Genes origin = genes();
    const double before = best().fitness;
    const auto probe = [&](double at) {
      return Probe{at, attempt(moved(origin, directions_[direction], at))};
    };
    Bracket bracket{probe(-step_), {0, before}, probe(step_)};
    auto& [left, middle, right] = bracket;
    for (int expansions = 0; std::min(left.fitness, right.fitness) < middle.fitness; ++expansions) {
      if (expansions == kMostExpansions) return before - best().fitness;
      const bool leftward = left.fitness < right.fitness;
      Probe& ahead = leftward ? left : right;
      Probe& behind = leftward ? right : left;
      behind = middle;
      middle = ahead;
      ahead = probe(middle.at + std::numbers::phi * (middle.at - behind.at));
    }
    for (int tries = 0; tries < kMostNarrowings && right.at - left.at > tolerance_; ++tries) {
      bracket.take(probe(bracket.next(tolerance_)));
    }
    return before - best().fitness;
  }

  /// Powell's test keeps the old directions where the new one would make them less conjugate.
  void renew_direction() {
    const double last = best().fitness;
    Genes move = moved(genes(), first_genes_, -1);
    const double beyond = attempt(moved(genes(), move, 1));
    const auto largest = std::ranges::max_element(gains_);
    const double rest = first_fitness_ - last - *largest;
    const double drop = first_fitness_ - beyond;
    const double curvature = first_fitness_ - 2 * last + beyond;
    double squares = 0;
    for (const double part : move) squares += part * part;
    if (squares == 0 || drop <= 0 || 2 * curvature * rest * rest >= *largest * drop * drop) return;
    for (double& part : move) part /= std::sqrt(squares);
    directions_.erase(directions_.begin() + (largest - gains_.begin()));
    directions_.push_back(std::move(move));
    on_axes_ = false;
    minimize(directions_.size() - 1);
  }

  double step_;
  double tolerance_;
  std::vector<Genes> directions_;
  bool on_axes_ = true;
  bool finished_ = false;

  // Of this sweep.
  std::vector<double> gains_;
  Genes first_genes_;
  double first_fitness_ = 0;
};

}  // namespace

LocalSearchInfo powell_search() {
  return {.name = "powell",
          .settings = {Setting::real("powell.step", 0.05, 1e-9, 2, "the first step along a line"),
                       Setting::real("powell.tolerance", 0.0005, 1e-12, 2,
                                     "the width to which a line's minimum is narrowed")},
          .cost = [](int) { return 3.0 + kMostExpansions + kMostNarrowings; },
          .start = start_local<Powell>};
}

}  // namespace ifsfit
