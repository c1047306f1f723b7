#pragma once

#include "ifsfit/study/fit.hpp"
#include "islands/run.hpp"

// What fits and studies share.

namespace ifsfit {

/// With ranks, and with a function wherever the caller gave none. Throws InputError for a number
/// out of range.
LaunchOptions completed(LaunchOptions options);

Fit fit_of(RunResult result, Settings settings);

}  // namespace ifsfit
