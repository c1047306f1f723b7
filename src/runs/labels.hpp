#pragma once

#include "store/results.hpp"

namespace ifsfit {

/// The id follows from the target's content and the resolved settings, the seed among them, but for
/// added settings that have their former value. A mask counts by its content, which is part of the
/// target's id. Earlier releases counted its path too, and `former_mask` is that path for a run of
/// a folder that they began.
std::string run_id(const std::string& target_id, const Settings& settings,
                   const std::string& former_mask = "");

RunLabel label_run(const std::string& target_name, const std::string& target_id,
                   const Settings& settings, const std::string& former_mask = "");

/// The path in image.mask; empty if there is none.
std::string mask_of(const Settings& settings);

}  // namespace ifsfit
