#include "cluster/affinity.hpp"

#include <algorithm>
#include <map>

#include "base/process_id.hpp"
#include "base/thread_pool.hpp"

namespace ifsfit {

std::vector<Affinity> gather_affinities(Ranks& ranks) {
  std::vector<Affinity> affinities;
  for (const Bytes& message : ranks.gather(to_bytes(Affinity{host_name(), allowed_cores()})))
    affinities.push_back(from_bytes<Affinity>(message));
  return affinities;
}

std::vector<int> shares_of_cores(const std::vector<Affinity>& affinities) {
  std::map<std::string, std::map<std::vector<int>, int>> ranks_by_host_and_cores;
  for (const Affinity& affinity : affinities)
    ++ranks_by_host_and_cores[affinity.host][affinity.cores];
  std::vector<int> shares;
  for (const Affinity& affinity : affinities) {
    int sharers = 0;
    for (const auto& [cores, count] : ranks_by_host_and_cores[affinity.host]) {
      if (std::ranges::find_first_of(cores, affinity.cores) != cores.end()) sharers += count;
    }
    shares.push_back(std::max(1, static_cast<int>(affinity.cores.size()) / std::max(1, sharers)));
  }
  return shares;
}

int threads_per_rank(Ranks& ranks, int requested) {
  if (!ranks.any(requested == 0)) return requested;
  std::vector<Bytes> shares;
  for (const int share : shares_of_cores(gather_affinities(ranks)))
    shares.push_back(to_bytes(share));
  const int own = from_bytes<int>(scatter(ranks, shares));
  return requested > 0 ? requested : own;
}

}  // namespace ifsfit
