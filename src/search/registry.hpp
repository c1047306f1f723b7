#pragma once

#include <deque>
#include <string>

#include "ifsfit/search/code_space.hpp"
#include "ifsfit/search/method.hpp"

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
  double (*cost)(int variables) = nullptr;
  std::unique_ptr<Method> (*start)(IslandContext&, const Neighborhood&) = nullptr;
};

const std::deque<MethodInfo>& methods();
const std::vector<LocalSearchInfo>& local_searches();

/// Throws InputError for an unknown name.
const MethodInfo& find_method(const std::string& name);
/// Null for "none".
const LocalSearchInfo* find_local_search(const std::string& name);

}  // namespace ifsfit
