#pragma once

#include <algorithm>
#include <cstdint>

namespace ifsfit {

/// Chooses how many iterations the islands run before the ranks meet again: enough to make the
/// meetings cheap, few enough to answer a signal and keep a time limit. It changes no result.
class Pace {
 public:
  void observe(std::int64_t iterations, double seconds) {
    const double latest = seconds / static_cast<double>(iterations);
    // Slow to trust a faster pace, quick to believe a slower one.
    iteration_seconds_ = std::max(latest, (iteration_seconds_ + latest) / 2);
    longest_stride_ = std::max(longest_stride_, 4 * iterations);
  }

  double iteration_seconds() const { return iteration_seconds_; }

  /// At most `wanted`; 0 if not even one iteration fits into `seconds_left`.
  std::int64_t stride(std::int64_t wanted, double seconds_left) const {
    // Open MPI 5 kills a rank 0.25 s after TERM, and the checkpoint must fit into that too.
    constexpr double kStrideSeconds = 0.06;
    if (seconds_left <= iteration_seconds_) return 0;
    const double fitting =
        std::min(kStrideSeconds, seconds_left / 2) / std::max(iteration_seconds_, 1e-9);
    return std::clamp<std::int64_t>(static_cast<std::int64_t>(fitting), 1,
                                    std::min(wanted, longest_stride_));
  }

 private:
  double iteration_seconds_ = 0;
  std::int64_t longest_stride_ = 1;
};

}  // namespace ifsfit
