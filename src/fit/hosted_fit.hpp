#pragma once

#include <memory>

#include "ifsfit/study/fit.hpp"

namespace ifsfit {

/// What a host such as Python needs of a fit, beside FitOptions.
struct FitHost {
  /// Whether the host breaks into a user's code by itself when the fit is cancelled, provided that
  /// the code runs on the calling thread. Only a time limit then moves the run to another.
  bool interrupts_own_code = false;
  /// Called first on that other thread.
  std::function<void()> prologue;
  /// The file that the target was read from, if any.
  std::filesystem::path picture;
};

/// As the public run_fit. Since it shares the target, it need not copy it for a run that may hang.
std::optional<Fit> run_fit(const std::shared_ptr<const Target>& target, const Settings& settings,
                           const FitOptions& options, const FitHost& host);

}  // namespace ifsfit
