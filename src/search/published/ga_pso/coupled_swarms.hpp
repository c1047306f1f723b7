#pragma once

#include "search/published/ga_pso/cluster_swarm.hpp"
#include "search/published/ga_pso/code_swarm.hpp"

namespace ifsfit {

/// One island under ga-pso.cluster_swarms: a swarm for each colour cluster, and the swarm of whole
/// codes, which is fed the codes that their maps add up to.
class CoupledSwarms : public Method {
 public:
  /// The errors must outlive this.
  CoupledSwarms(IslandContext& island, const Problem& problem,
                const std::shared_ptr<const BlendedError>& error,
                const std::vector<PieceError>& piece_errors);

  void advance() override;
  const Candidate& best() const override { return codes_.best(); }
  /// Each carries the best map for every cluster, after its own genes.
  std::vector<Candidate> emigrants(int count) const override;
  void immigrate(const std::vector<Candidate>& migrants) override;
  double diversity() const override { return codes_.diversity(); }
  void transfer(Archive& archive) override;

 private:
  bool fly_cluster_swarms();
  void feed_assembled_code();

  IslandContext& island_;
  const GaPsoOptions options_;
  const double cell_;  // of the run's mesh, in the frame of the search
  CodeSwarm codes_;
  std::vector<ClusterSwarm> clusters_;
  int credit_ = 0;  // evaluations of whole codes that the cluster swarms have yet to match
  int iterations_to_regroup_;
  int iterations_to_rest_;
  double errors_at_last_gain_ = std::numeric_limits<double>::infinity();
};

}  // namespace ifsfit
