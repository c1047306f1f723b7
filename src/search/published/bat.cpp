#include <algorithm>

#include "ifsfit/base/portable_math.hpp"
#include "ifsfit/search/population.hpp"

namespace ifsfit {
namespace {

/// The width of a gene's range: a longer step would leave it from anywhere.
constexpr double kMostSpeed = 2;

/// What a bat has besides its position and its last accepted fitness, which are its Member's.
struct BatFlight {
  Genes velocity;
  double loudness = 0;
  double pulse_rate = 0;

  void transfer(Archive& archive) { archive(velocity, loudness, pulse_rate); }
};

class Bats : public Population {
 public:
  Bats(IslandContext& island, const Problem& problem)
      : Population(island, problem, Probabilities::kSearched),
        pulse_rate_(problem.settings.real("bat.pulse_rate")),
        most_frequency_(problem.settings.real("bat.max_frequency")),
        least_loudness_(problem.settings.real("bat.min_loudness")),
        alpha_(problem.settings.real("bat.alpha")),
        gamma_(problem.settings.real("bat.gamma")),
        sign_(problem.settings.text("bat.steering") == "away" ? 1 : -1),
        must_beat_best_(problem.settings.text("bat.acceptance") == "best") {
    for (const Member& bat : members()) {
      BatFlight flight{Genes(bat.genes.size()), problem.settings.real("bat.loudness"), pulse_rate_};
      for (double& speed : flight.velocity) speed = random().uniform(-1, 1);
      flights_.push_back(std::move(flight));
    }
  }

  void advance() override {
    ++iteration_;
    double loudness = 0;
    for (const BatFlight& flight : flights_) loudness += flight.loudness;
    loudness /= static_cast<double>(flights_.size());
    for (std::size_t i = 0; i < flights_.size(); ++i) hunt(members()[i], flights_[i], loudness);
  }

  /// A bat flies on from where its fitness was taken, so only the best code is fit to send.
  std::vector<Candidate> emigrants(int /*count*/) const override { return {best()}; }

  void transfer(Archive& archive) override {
    Population::transfer(archive);
    archive(flights_, iteration_);
  }

 private:
  void hunt(Member& bat, BatFlight& flight, double mean_loudness) {
    fly(bat.genes, flight.velocity);
    const double to_beat = must_beat_best_ ? best().fitness : bat.fitness;
    Member trial =
        assess(random().chance(flight.pulse_rate) ? bat.genes : near_best(mean_loudness));
    if (!random().chance(flight.loudness) || trial.fitness >= to_beat) return;
    bat = std::move(trial);
    flight.loudness =
        std::max(std::min(least_loudness_, flight.loudness), alpha_ * flight.loudness);
    flight.pulse_rate = pulse_rate_ * (1 - portable::exp(-gamma_ * iteration_));
  }

  void fly(Genes& position, Genes& velocity) {
    const double frequency = random().uniform(0, most_frequency_);
    const Genes& leader = best().genes;
    for (std::size_t i = 0; i < position.size(); ++i) {
      velocity[i] = std::clamp(velocity[i] + sign_ * (position[i] - leader[i]) * frequency,
                               -kMostSpeed, kMostSpeed);
      position[i] += velocity[i];
    }
    repair(position);
  }

  Genes near_best(double reach) {
    Genes genes = best().genes;
    for (double& gene : genes) gene += random().uniform(-reach, reach);
    return genes;
  }

  const double pulse_rate_;
  const double most_frequency_;
  const double least_loudness_;
  const double alpha_;
  const double gamma_;
  const double sign_;
  const bool must_beat_best_;

  std::vector<BatFlight> flights_;
  int iteration_ = 0;
};

}  // namespace

MethodInfo bat_method() {
  return {.name = "bat",
          .summary = "the bat algorithm (Gálvez, Osaba, Del Ser and Iglesias)",
          .settings =
              {Setting::real("bat.loudness", 0.5, 0, 2,
                             "at first; a bat's chance to accept, and the swarm's reach"),
               Setting::real("bat.min_loudness", 0, 0, 2, "where its fall ends"),
               Setting::real("bat.pulse_rate", 0.2, 0, 1,
                             "the chance to try a bat's own position, and not one near the best"),
               Setting::real("bat.max_frequency", 1.5, 0, 10, "the strongest steering"),
               Setting::real("bat.alpha", 0.3, 0, 1, "the loudness's factor at each acceptance"),
               Setting::real("bat.gamma", 0.2, 0, 1, "how fast the pulse rate recovers"),
               Setting::text("bat.steering", "away", {"away", "toward"},
                             "from the best bat, as published, or toward it"),
               Setting::text("bat.acceptance", "best", {"best", "own"},
                             "the fitness to beat: the best, as published, or the bat's own")},
          .defaults = {{{"run.iterations", 2500}, {"run.mesh", 100}}},
          .needs_maps = true,
          .least_population = 2,
          .probabilities = Probabilities::kSearched,
          .prepare = prepare_plainly<Bats>};
}

}  // namespace ifsfit
