#pragma once

#include <deque>
#include <string>

#include "ifsfit/search/local_search.hpp"
#include "ifsfit/search/objective.hpp"

namespace ifsfit {

// Deques, so that registering moves no entry.
const std::deque<MethodInfo>& methods();
const std::deque<LocalSearchInfo>& local_searches();
/// The users' own; ours are cases of ShapeError.
const std::deque<ObjectiveInfo>& registered_objectives();

/// As `register_method` and `register_objective`, for an entry that is there and not in use.
void replace_entry(MethodInfo method);
void replace_entry(ObjectiveInfo objective);

/// The names of the registered method, local search and objective that these settings use.
std::vector<std::string> users_code_in(const Settings& settings);
inline bool runs_users_code(const Settings& settings) { return !users_code_in(settings).empty(); }

/// Throws InputError for an unknown name.
const MethodInfo& find_method(const std::string& name);
/// Null for "none".
const LocalSearchInfo* find_local_search(const std::string& name);
/// Null for one of ours.
const ObjectiveInfo* find_objective(const std::string& name);

}  // namespace ifsfit
