#pragma once

namespace ifsfit {

/// The library's version, as "major.minor.patch".
const char* version();

/// The git commit that it was built from, with "-dirty" after local changes; else "unknown".
const char* commit();

}  // namespace ifsfit
