#include "cli/estimate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "cli/progress.hpp"
#include "settings/config_file.hpp"

namespace ifsfit::cli {
namespace {

/// What to ask Slurm for.
struct Allocation {
  std::int64_t tasks = 1, minutes = 1, megabytes = 0;

  std::string options() const {
    return fmt::format("--ntasks={} --time={}:{:02}:00 --mem-per-cpu={}M", tasks, minutes / 60,
                       minutes % 60, megabytes);
  }
};

Allocation allocation_for(const Estimate& estimate) {
  // More tasks would mostly wait for the last runs, or for a job that is hardly worth queueing.
  constexpr double kLongestRunsPerTask = 4, kShortestJob = 600;
  // As many as we have tried. A larger study does well with more.
  constexpr double kMostTasks = 128;
  // The estimate's own error, and a node that is somewhat slower.
  constexpr double kSpareTime = 1.5, kSpareMemory = 1.5;
  // Starting, and the signal that comes before the time limit.
  constexpr double kSpareMinutes = 5, kMegabyteStep = 50;
  const double work = estimate.core_seconds.high, longest = estimate.longest_run_seconds.high;
  const double tasks =
      std::clamp(std::floor(work / std::max(kShortestJob, kLongestRunsPerTask * longest)), 1.0,
                 std::min(kMostTasks, static_cast<double>(estimate.useful_ranks)));
  // Graham's bound on the end of the last run, where each free task takes the next.
  const double seconds = work / tasks + longest * (1 - 1 / tasks);
  return {std::llround(tasks), std::llround(std::ceil(kSpareTime * seconds / 60 + kSpareMinutes)),
          std::llround(kMegabyteStep * std::ceil(kSpareMemory * estimate.memory_bytes / (1 << 20) /
                                                 kMegabyteStep))};
}

std::string bytes_text(double bytes) {
  if (bytes < 1e9) return fmt::format("{:.{}f} MB", bytes / 1e6, bytes < 1e7 ? 1 : 0);
  return fmt::format("{:.1f} GB", bytes / 1e9);
}

std::string hours_text(double seconds) {
  const double hours = seconds / 3600;
  return fmt::format("{:.{}f}", hours,
                     std::clamp(1 - static_cast<int>(std::floor(std::log10(hours))), 0, 6));
}

std::string seconds_text(double seconds) {
  return seconds < 9.5 ? fmt::format("{:.2g} s", seconds) : format_duration(seconds);
}

std::string span_text(const Span& span, std::string (*text)(double)) {
  if (text(span.low) == text(span.high)) return text(span.expected);
  return fmt::format("{} to {}", text(span.low), text(span.high));
}

void print_estimate_as_json(const Estimate& estimate) {
  std::vector<std::string> members;
  const auto add = [&](const std::string& name, const SettingValue& value) {
    members.push_back(literal(name) + ": " + literal(value));
  };
  const auto rounded = [](double seconds) { return std::round(1000 * seconds) / 1000; };
  add("runs", static_cast<std::int64_t>(estimate.runs));
  for (const auto& [name, span] : {std::pair{"core_seconds", estimate.core_seconds},
                                   {"longest_run_seconds", estimate.longest_run_seconds}}) {
    add(name, rounded(span.expected));
    add(std::string(name) + "_low", rounded(span.low));
    add(std::string(name) + "_high", rounded(span.high));
  }
  add("memory_bytes", static_cast<std::int64_t>(estimate.memory_bytes));
  add("disk_bytes", static_cast<std::int64_t>(estimate.disk_bytes));
  add("why_a_range", joined(estimate.reasons, "; "));
  add("sbatch", estimate.runs > 0 ? allocation_for(estimate).options() : "");
  fmt::print("{{{}}}\n", joined(members, ", "));
}

}  // namespace

void print_estimate(const Estimate& estimate, bool as_json) {
  if (as_json) return print_estimate_as_json(estimate);
  if (estimate.runs == 0) return fmt::print("No run is left to do\n");
  fmt::print("{}{} to do, timed by {} on this machine\n", estimate.is_race ? "Up to " : "",
             counted(estimate.runs, "run"), counted(estimate.pilots, "pilot"));
  fmt::print("  core-hours        {} ({} of one core)\n",
             span_text(estimate.core_seconds, hours_text),
             span_text(estimate.core_seconds, seconds_text));
  fmt::print("  the longest run   {}\n", span_text(estimate.longest_run_seconds, seconds_text));
  fmt::print("  a rank's memory   {}\n", bytes_text(estimate.memory_bytes));
  fmt::print("  disk space        {}\n", bytes_text(estimate.disk_bytes));
  for (const std::string& reason : estimate.reasons)
    fmt::print("The time is a range, since {}\n", printable(reason));
  fmt::print("Ask Slurm for {}\n", allocation_for(estimate).options());
}

}  // namespace ifsfit::cli
