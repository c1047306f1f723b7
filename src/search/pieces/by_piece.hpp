#pragma once

#include "ifsfit/search/method.hpp"

namespace ifsfit {

inline bool searches_by_piece(const Settings& settings) {
  return settings.has("run.by_piece") && settings.flag("run.by_piece");
}

/// The search of run.by_piece: on each island, `method` looks for each piece's map alone, and the
/// best maps make up the code. Throws InputError if the picture has no such pieces.
Search prepare_by_piece(const MethodInfo& method, const Problem& problem);

}  // namespace ifsfit
