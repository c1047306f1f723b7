#include "search/published/ga_pso/coupled_swarms.hpp"

#include "ifsfit/base/portable_math.hpp"

namespace ifsfit {
namespace {

/// A cluster's map travels as its genes and its error.
constexpr std::ptrdiff_t kGenesPerCluster = std::tuple_size_v<MapGenes> + 1;

/// A cluster's swarm makes one evaluation for this many of the swarm of whole codes. That is about
/// 100 flights in 1,500 iterations of 100 particles, where the fern's maps need about ten.
constexpr int kCodesPerClusterEvaluation = 2;

// The cluster swarms rest once their errors have not fallen by this share for so many iterations,
// which is over a hundred flights each.
constexpr double kRealGain = 0.01;
constexpr int kIterationsBeforeRest = 2000;

/// After so many iterations without a gain, the swarm of whole codes has collapsed or strayed.
constexpr int kIdleIterations = 20;

// An assembled code is right to within a cell, in a basin too narrow for particles from afar to
// hit. They regroup within a radius from a tenth of a cell to one, evenly on a logarithmic scale.
constexpr double kLeastRadius = 0.1;
constexpr double kRadiusRange = 10;

}  // namespace

CoupledSwarms::CoupledSwarms(IslandContext& island, const Problem& problem,
                             const std::shared_ptr<const BlendedError>& error,
                             const std::vector<PieceError>& piece_errors)
    : island_(island),
      options_(problem.settings),
      cell_(2.0 / problem.mesh.scale),
      codes_(island, problem, error),
      iterations_to_regroup_(kIdleIterations),
      iterations_to_rest_(kIterationsBeforeRest) {
  for (const PieceError& cluster : piece_errors) clusters_.emplace_back(cluster, options_);
}

void CoupledSwarms::advance() {
  if (iterations_to_regroup_ == 0) {
    codes_.regroup(cell_ * kLeastRadius * portable::pow(kRadiusRange, island_.random.uniform()));
    iterations_to_regroup_ = kIdleIterations;
  } else {
    const double before = best().fitness;
    codes_.advance();
    iterations_to_regroup_ = best().fitness < before ? kIdleIterations : iterations_to_regroup_ - 1;
  }
  if (iterations_to_rest_ > 0) {
    --iterations_to_rest_;
    if (fly_cluster_swarms()) feed_assembled_code();
  }
}

/// Returns true if a cluster has a better map. The swarms' pace follows the island's share of the
/// population, so that a run does the same work on any number of islands.
bool CoupledSwarms::fly_cluster_swarms() {
  bool improved = false;
  constexpr int kPrice = kCodesPerClusterEvaluation * ClusterSwarm::kParticles;
  for (credit_ += island_.population; credit_ >= kPrice; credit_ -= kPrice) {
    for (ClusterSwarm& cluster : clusters_) {
      const double before = cluster.best().error;
      cluster.step(island_.random);
      island_.evaluations += ClusterSwarm::kParticles;
      improved |= cluster.best().error < before;
    }
  }
  return improved;
}

void CoupledSwarms::feed_assembled_code() {
  // If more maps are required than there are clusters, the leader's further ones stay.
  Code code = best().code;
  code.maps.resize(std::max<std::size_t>(clusters_.size(), options_.least_maps));
  for (std::size_t index = 0; index < clusters_.size(); ++index) {
    code.maps[index] = clusters_[index].best_map();
  }
  weigh_by_area(code);
  const double before = best().fitness;
  codes_.immigrate({{code}});
  if (best().fitness < before) iterations_to_regroup_ = 0;

  double errors = 0;
  for (const ClusterSwarm& cluster : clusters_) errors += cluster.best().error;
  if (errors < (1 - kRealGain) * errors_at_last_gain_) {
    errors_at_last_gain_ = errors;
    iterations_to_rest_ = kIterationsBeforeRest;
  }
}

std::vector<Candidate> CoupledSwarms::emigrants(int count) const {
  std::vector<Candidate> chosen = codes_.emigrants(count);
  for (Candidate& emigrant : chosen) {
    for (const ClusterSwarm& cluster : clusters_) {
      const auto& [genes, error] = cluster.best();
      emigrant.genes.insert(emigrant.genes.end(), genes.begin(), genes.end());
      emigrant.genes.push_back(error);
    }
  }
  return chosen;
}

void CoupledSwarms::immigrate(const std::vector<Candidate>& migrants) {
  codes_.immigrate(migrants);
  bool improved = false;
  for (const Candidate& migrant : migrants) {
    if (migrant.genes.empty()) continue;
    auto gene = migrant.genes.end() - kGenesPerCluster * std::ssize(clusters_);
    for (ClusterSwarm& cluster : clusters_) {
      ClusterMap map;
      for (double& own : map.genes) own = *gene++;
      map.error = *gene++;
      improved |= cluster.offer(map);
    }
  }
  if (improved) feed_assembled_code();
}

void CoupledSwarms::transfer(Archive& archive) {
  archive(codes_, credit_, iterations_to_regroup_, iterations_to_rest_, errors_at_last_gain_);
  for (ClusterSwarm& cluster : clusters_) archive(cluster);
}

}  // namespace ifsfit
