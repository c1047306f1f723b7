#include "ifsfit/base/version.hpp"

namespace ifsfit {

const char* version() { return IFSFIT_VERSION; }

const char* commit() {
  return
#include "commit.inc"
      ;
}

}  // namespace ifsfit
