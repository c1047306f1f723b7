#pragma once

#include "ifsfit/search/code_space.hpp"

namespace ifsfit {

/// Where a local search starts.
struct Neighborhood {
  const Settings& settings;
  CodeSpace space;
  Candidate start;
};

/// A local search is a method too. It runs on one island, from the best code of all.
struct LocalSearchInfo {
  std::string name;
  std::vector<Setting> settings;  ///< Its own, in the section of its name.
  /// The most evaluations in one iteration, for so many variables; a time limit leaves room.
  std::function<double(int variables)> cost = [](int /*variables*/) { return 1.0; };
  std::function<std::unique_ptr<Method>(IslandContext&, const Neighborhood&)> start;
};

/// Makes it available as local.search. Call it on every rank, before any run. Throws
/// std::logic_error if the name is taken.
void register_local_search(LocalSearchInfo search);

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
