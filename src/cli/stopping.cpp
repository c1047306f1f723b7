#include "cli/stopping.hpp"

#include <csignal>

namespace ifsfit::cli {
namespace {

std::atomic<bool> stop_requested = false;
static_assert(std::atomic<bool>::is_always_lock_free, "a signal handler may take no lock");

}  // namespace

StopSignals::StopSignals() {
  stop_requested = false;
  for (const int number : {SIGUSR1, SIGTERM, SIGINT}) {
    struct sigaction action {};
    action.sa_handler = [](int /*number*/) { stop_requested = true; };
    action.sa_flags = static_cast<int>(SA_RESTART | (number == SIGINT ? SA_RESETHAND : 0));
    sigaction(number, &action, &earlier_[number]);
  }
}

/// A second signal may be on its way to a process that is stopping, and must not change its status.
StopSignals::~StopSignals() {
  for (const auto& [number, action] : earlier_) {
    if (!stop_requested || number == SIGINT) sigaction(number, &action, nullptr);
  }
}

std::atomic<bool>& stop_flag() { return stop_requested; }

}  // namespace ifsfit::cli
