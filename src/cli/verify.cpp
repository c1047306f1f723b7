#include "results/verify.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/text.hpp"
#include "cli/setting_options.hpp"

namespace ifsfit::cli {
namespace {

void print_verified_run(const VerifiedRun& run) {
  constexpr std::array kWords{"same", "differs", "cannot check"};
  fmt::print("{}: {}\n", kWords.at(run.outcome),
             printable(run.name + (run.reason.empty() ? "" : ": " + run.reason)));
  std::fflush(stdout);
}

int run_verify(const Arguments& arguments) {
  constexpr double kAllRuns = 1e15;
  const auto wanted = static_cast<std::size_t>(
      arguments.text("--runs") == "all"
          ? static_cast<std::int64_t>(kAllRuns)
          : arguments.integer("--runs", kRunsVerifiedByDefault, 1, kAllRuns));
  const Verification result = verify_results({.source = arguments.text("DIR"),
                                              .runs = wanted,
                                              .threads = requested_threads(arguments),
                                              .on_run = print_verified_run,
                                              .cancelled = [] { return false; },
                                              .warn = warn})
                                  .value();
  for (const std::string& note : result.notes) fmt::print("{}\n", printable(note));
  const auto count = [&](VerifiedRun::Outcome outcome) {
    return std::ranges::count(result.runs, outcome, &VerifiedRun::outcome);
  };
  const bool all_same = count(VerifiedRun::kSame) == std::ssize(result.runs);
  fmt::print("{} of {} repeated with the stored bits", count(VerifiedRun::kSame),
             counted(result.runs.size(), "run"));
  if (const auto other = count(VerifiedRun::kDiffers)) fmt::print(", {} with other bits", other);
  if (const auto open = count(VerifiedRun::kUnchecked)) fmt::print(", {} cannot be checked", open);
  fmt::print("\n");
  if (result.runs.size() < result.stored)
    fmt::print("That is a sample of {}; --runs all repeats every one\n", result.stored);
  return all_same ? kDone : kFailure;
}

}  // namespace

Command verify_command() {
  return {.name = "verify",
          .summary = "Repeat stored runs, and say which have the stored bits",
          .example = "ifsfit verify out/quick --runs all",
          .options = {{"DIR", "", "a study's or fit's folder, or a results file", true},
                      {"--runs", "N", "how many runs to repeat, or all; 10 by default"},
                      {"--threads", "T", "runs at a time; by default, one on each allowed core"}},
          .run = run_verify};
}

}  // namespace ifsfit::cli
