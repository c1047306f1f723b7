#pragma once

#include <limits>
#include <vector>

#include "search/pieces/piece_error.hpp"
#include "search/published/ga_pso/options.hpp"

namespace ifsfit {

/// A map for a cluster, with its error.
struct ClusterMap {
  MapGenes genes{};
  double error = std::numeric_limits<double>::infinity();

  void transfer(Archive& archive) {
    for (double& gene : genes) archive(gene);
    archive(error);
  }
};

/// A small swarm in search of the one map that copies the figure onto one colour cluster. It flies
/// for a fixed number of steps, keeps its result if that is the best so far, and starts again.
///
/// Most flights end on a copy that is turned or mirrored wrongly: on the fern, about nine in ten.
/// So many short flights of few particles do better than one long flight of many.
class ClusterSwarm {
 public:
  static constexpr int kParticles = 12;
  static constexpr int kStepsPerFlight = 60;

  /// Both must outlive the swarm.
  ClusterSwarm(const PieceError& error, const GaPsoOptions& options)
      : error_(error), options_(options) {}

  /// Evaluates every particle once.
  void step(Random& random);

  /// Of all flights and migrants; its error is infinite until there has been one.
  const ClusterMap& best() const { return best_; }
  /// That map in a code's coordinates, in the cluster's dominant colour.
  Map best_map() const { return {error_.to_map(best_.genes), 0, error_.dominant_color()}; }
  /// Takes a map that beats the best, and says whether it did.
  bool offer(const ClusterMap& map);

  void transfer(Archive& archive) { archive(particles_, leader_, best_, flights_, steps_); }

 private:
  struct Particle {
    ClusterMap here;
    std::vector<double> velocity = std::vector<double>(std::tuple_size_v<MapGenes>);
    ClusterMap best;

    void transfer(Archive& archive) { archive(here, velocity, best); }
  };

  bool refining() const;
  void scatter(Random& random);
  void fly(Random& random);

  const PieceError& error_;
  const GaPsoOptions& options_;
  std::vector<Particle> particles_;
  ClusterMap leader_;  // of this flight
  ClusterMap best_;
  std::int64_t flights_ = 0;  // that have ended
  int steps_ = 0;             // of this flight
};

}  // namespace ifsfit
