#pragma once

#include "ifsfit/base/random.hpp"

namespace ifsfit {

/// Mantegna's symmetric steps: the share that is longer than s falls as s to the power of -beta.
class LevyFlight {
 public:
  /// For beta between 0 and 2.
  explicit LevyFlight(double beta);

  /// The deviation of the numerator.
  double factor() const { return factor_; }
  double step(Random& random) const;

 private:
  double beta_;
  double factor_;
};

}  // namespace ifsfit
