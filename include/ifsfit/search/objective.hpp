#pragma once

#include <functional>
#include <string>
#include <vector>

#include "ifsfit/search/method.hpp"

namespace ifsfit {

/// A geometric error of your own. It serves every method that takes `make_objective`.
struct ObjectiveInfo {
  std::string name;
  std::vector<Setting> settings;  ///< Its own, in the section of its name.
  /// Called once for each run. An error of NaN counts as infinite.
  std::function<Objective(const Problem&)> prepare;
};

/// Makes it available as objective.metric. Call it on every rank, before any run. Throws
/// std::logic_error if the name is taken.
void register_objective(ObjectiveInfo objective);

}  // namespace ifsfit
