#pragma once

#include <atomic>
#include <csignal>
#include <map>

namespace ifsfit::cli {

/// While this lives, USR1, TERM and INT raise `stop_flag()`. A second INT ends the process at once.
class StopSignals {
 public:
  StopSignals();
  StopSignals(const StopSignals&) = delete;
  StopSignals& operator=(const StopSignals&) = delete;
  ~StopSignals();

 private:
  std::map<int, struct sigaction> earlier_;
};

std::atomic<bool>& stop_flag();

}  // namespace ifsfit::cli
