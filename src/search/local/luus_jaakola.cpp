#include <algorithm>

#include "ifsfit/base/portable_math.hpp"
#include "ifsfit/search/local_search.hpp"

namespace ifsfit {
namespace {

/// One trial an iteration, uniform in a box around the best point. The box shrinks at each failure
/// or, if it is adaptive, follows the recent successes.
class LuusJaakola : public LocalSearch {
 public:
  LuusJaakola(IslandContext& island, const Neighborhood& neighborhood)
      : LocalSearch(island, neighborhood),
        first_radius_(neighborhood.settings.real("luus-jaakola.radius")),
        least_radius_(neighborhood.settings.real("luus-jaakola.restart_radius")),
        shrink_(neighborhood.settings.real("luus-jaakola.shrink")),
        adaptive_(neighborhood.settings.flag("luus-jaakola.adaptive")),
        radius_(first_radius_) {}

  void advance() override {
    Genes trial = genes();
    for (double& gene : trial) gene += random().uniform(-radius_, radius_);
    radius_ = std::min(first_radius_, radius_ * factor_after(improves(trial)));
    if (radius_ < least_radius_) radius_ = first_radius_;
  }

  double diversity() const override { return radius_; }

  void transfer(Archive& archive) override {
    LocalSearch::transfer(archive);
    archive(radius_, success_rate_);
  }

 private:
  /// Rechenberg's rule: steps are of the right size when one in five succeeds.
  static constexpr double kRightRate = 0.2;

  double factor_after(bool success) {
    if (!adaptive_) return success ? 1 : shrink_;
    constexpr double kRememberedTrials = 10;
    success_rate_ += ((success ? 1 : 0) - success_rate_) / kRememberedTrials;
    return portable::pow(shrink_, 1 - success_rate_ / kRightRate);
  }

  double first_radius_;
  double least_radius_;
  double shrink_;
  bool adaptive_;
  double radius_;
  double success_rate_ = kRightRate;
};

}  // namespace

LocalSearchInfo luus_jaakola_search() {
  return {.name = "luus-jaakola",
          .settings = {Setting::real("luus-jaakola.radius", 0.1, 1e-9, 2,
                                     "the first half-width of the sampling box"),
                       Setting::real("luus-jaakola.shrink", 0.95, 0.01, 1,
                                     "the box's factor after a failed trial"),
                       Setting::flag(
                           "luus-jaakola.adaptive", false,
                           "let the factor rise with the recent successes, past 1 at one in five"),
                       Setting::real("luus-jaakola.restart_radius", 0.0005, 0, 2,
                                     "below this the box returns to its first size; 0 never")},
          .cost = [](int) { return 1.0; },
          .start = start_local<LuusJaakola>};
}

}  // namespace ifsfit
