#pragma once

#include <optional>
#include <string>

#include "base/clock.hpp"

namespace ifsfit::cli {

/// Progress on standard error: a bar on a terminal, and ever rarer lines in a log.
class ProgressBar {
 public:
  ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar();

  /// `done` runs from 0 to 1. The time left follows from its pace since the first call.
  void show(double done, const std::string& detail);
  /// The same with a time left from elsewhere, or with none.
  void show(double done, const std::string& detail, std::optional<double> seconds_left);
  void clear();

 private:
  void draw(const std::string& text) const;

  int terminal_;  // a descriptor of our own, or -1
  bool drawn_ = false;
  Stopwatch clock_;
  double first_done_ = -1;
  double next_seconds_ = 0;
};

/// As "42 s", "3 min 05 s" or "2 h 10 min".
std::string format_duration(double seconds);

}  // namespace ifsfit::cli
