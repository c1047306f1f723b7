#pragma once

#include "search/registry.hpp"

namespace ifsfit {

/// What local searches share: one best point, replaced by any trial that beats it.
class LocalSearch : public Method {
 public:
  LocalSearch(IslandContext& island, const Neighborhood& neighborhood)
      : island_(island), space_(neighborhood.space), best_(neighborhood.start) {
    best_.genes = space_.encode(best_.code);
  }

  const Candidate& best() const override { return best_; }
  void transfer(Archive& archive) override { archive(best_); }

 protected:
  const Genes& genes() const { return best_.genes; }
  Random& random() { return island_.random; }

  /// The fitness of `trial`, once repaired.
  double attempt(const Genes& trial) {
    trial_.genes = trial;
    trial_.code = best_.code;
    space_.repair(trial_.genes);
    space_.decode(trial_.genes, trial_.code);
    trial_.fitness = island_.evaluate(trial_.code);
    if (trial_.fitness < best_.fitness) best_ = trial_;
    return trial_.fitness;
  }

  bool improves(const Genes& trial) {
    const double before = best_.fitness;
    return attempt(trial) < before;
  }

 private:
  IslandContext& island_;
  CodeSpace space_;
  Candidate best_;
  Candidate trial_;
};

/// LocalSearchInfo::start for a search of this kind.
template <class Kind>
std::unique_ptr<Method> start_local(IslandContext& island, const Neighborhood& neighborhood) {
  return std::make_unique<Kind>(island, neighborhood);
}

}  // namespace ifsfit
