#pragma once

#include <string>
#include <vector>

#include "cluster/ranks.hpp"

namespace ifsfit {

/// Where a rank runs.
struct Affinity {
  std::string host;
  std::vector<int> cores;  ///< Those that it may use, in rising order.

  void transfer(Archive& archive) { archive(host, cores); }
};

/// Those of all ranks, on the root. Collective.
std::vector<Affinity> gather_affinities(Ranks& ranks);

/// For each rank, its cores divided among the ranks that may use any of them too; at least 1.
std::vector<int> shares_of_cores(const std::vector<Affinity>& affinities);

/// `requested` if it is not 0, else this rank's share of the cores. Collective.
int threads_per_rank(Ranks& ranks, int requested);

}  // namespace ifsfit
