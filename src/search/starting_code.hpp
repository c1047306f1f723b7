#pragma once

#include "ifsfit/search/method.hpp"

namespace ifsfit {

/// If the resolved settings name a file in run.init, puts the code itself there, so that a run's id
/// and stored configuration follow the code. Without one, drops the setting. Throws InputError.
void resolve_starting_code(Settings& resolved, const MethodInfo& method);

/// What the reader has to say of the file that valid settings name in run.init, if any.
std::vector<std::string> starting_code_warnings(const Settings& chosen);

/// The same search, but each island gets the code of run.init, if any, as a first migrant.
Search with_starting_code(Search search, const Problem& problem);

}  // namespace ifsfit
