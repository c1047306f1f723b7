#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <vector>

namespace ifsfit {

/// The ways to break into a user's code that hangs in one run. C++ offers none, but a host such as
/// Python can raise an exception there. Any thread may use it.
class Interrupters {
 public:
  /// Of the run that this thread leads, if that run may be given up.
  static inline thread_local std::shared_ptr<Interrupters> of_own_run;

  void add(std::function<void()> interrupt) {
    const std::lock_guard lock(mutex_);
    all_.push_back(std::move(interrupt));
  }

  /// Calling one may block for ever, as on a GIL that the hanging code holds.
  std::vector<std::function<void()>> all() const {
    const std::lock_guard lock(mutex_);
    return all_;
  }

 private:
  mutable std::mutex mutex_;
  std::vector<std::function<void()>> all_;
};

}  // namespace ifsfit
