#include "search/published/ga_pso/cluster_swarm.hpp"

namespace ifsfit {
namespace {

/// A flight from anywhere only has to find the right basin, so it takes few cells and sees far.
constexpr Scrutiny kRough{.cells = 192, .softness = 2};
/// Results are compared, and the best is refined, at the precision of a cell.
constexpr Scrutiny kFine{.cells = 1024, .softness = 1};

/// One flight in so many starts around the best map so far.
constexpr int kFlightsPerRefinement = 5;
/// About what a rough flight leaves wrong in a gene.
constexpr MapGenes kRefiningBox{0.05, 0.05, 0.05, 0.05, 0.05, 0.05};
/// Both frames have the unit spread, so a true copy's a, b, c and d are about 1 at most, and its
/// centre lies near the cluster's. Particles may leave the box.
constexpr MapGenes kStartingBox{1.2, 1.2, 1.2, 1.2, 0.3, 0.3};

}  // namespace

void ClusterSwarm::step(Random& random) {
  if (steps_ == 0) {
    scatter(random);
  } else {
    fly(random);
  }
  for (Particle& particle : particles_) {
    particle.here.error =
        error_(particle.here.genes, refining() ? kFine : kRough, particle.best.error);
    if (particle.here.error < particle.best.error) particle.best = particle.here;
    if (particle.here.error < leader_.error) leader_ = particle.here;
  }
  if (++steps_ < kStepsPerFlight) return;
  offer({leader_.genes, error_(leader_.genes, kFine)});
  steps_ = 0;
  ++flights_;
}

bool ClusterSwarm::offer(const ClusterMap& map) {
  if (map.error >= best_.error) return false;
  best_ = map;
  return true;
}

bool ClusterSwarm::refining() const { return (flights_ + 1) % kFlightsPerRefinement == 0; }

void ClusterSwarm::scatter(Random& random) {
  leader_ = refining() ? best_ : ClusterMap{};
  const MapGenes& box = refining() ? kRefiningBox : kStartingBox;
  particles_.assign(kParticles, {});
  for (Particle& particle : particles_) {
    for (std::size_t i = 0; i < box.size(); ++i) {
      particle.here.genes[i] = leader_.genes[i] + random.uniform(-box[i], box[i]);
    }
  }
}

/// With the constants of the swarm of whole codes, but the inertia falls within one flight.
void ClusterSwarm::fly(Random& random) {
  const double fall = options_.inertia - std::min(options_.inertia, options_.inertia_floor);
  const Flight flight = options_.flight(options_.inertia - fall * steps_ / kStepsPerFlight);
  for (Particle& particle : particles_) {
    flight.move(particle.here.genes, particle.velocity, particle.best.genes, leader_.genes, random);
  }
}

}  // namespace ifsfit
