#pragma once

#include "store/results.hpp"

namespace ifsfit {

/// The id follows from the target's content and the resolved settings, the seed among them, but for
/// added settings that have their former value.
std::string run_id(const std::string& target_id, const Settings& settings);

RunLabel label_run(const std::string& target_name, const std::string& target_id,
                   const Settings& settings);

/// Where and when results were made. They are the same on any machine; their timings are not.
std::vector<NamedValue> provenance(int ranks, int threads);

}  // namespace ifsfit
