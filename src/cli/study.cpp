#include "ifsfit/study/study.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "cli/check.hpp"
#include "cli/estimate.hpp"
#include "cli/launch_options.hpp"
#include "cli/progress.hpp"
#include "cli/study_tables.hpp"
#include "cluster/launcher.hpp"
#include "ifsfit/base/error.hpp"
#include "study/job.hpp"

namespace ifsfit::cli {
namespace {

StudyPart requested_part(const Arguments& arguments) {
  if (!arguments.has("--part")) return {};
  const std::string text = arguments.text("--part");
  const std::size_t slash = text.find('/');
  if (slash == std::string::npos) throw InputError("--part must look like 2/8, but is " + text);
  const auto number = [](const char* name, const std::string& typed, double high) {
    return static_cast<int>(
        std::get<std::int64_t>(Setting::integer(name, 1, 1, high, "").parsed(typed)));
  };
  const int count = number("the N of --part K/N", text.substr(slash + 1), kMaxStudyRuns);
  return {number("the K of --part K/N", text.substr(0, slash), count), count};
}

void print_study_result(const StudyResult& result, const StudyOptions& options) {
  if (result.ending == StudyEnding::kComplete) print_statistics(result.swept, result.cases);
  print_failures(result.failures);
  for (const std::string& finding : result.race_findings) fmt::print("{}\n", printable(finding));
  fmt::print("{}\n", tally(result.progress));
  if (result.ending == StudyEnding::kComplete) {
    fmt::print("Results are in {}\n", (options.folder / "results.h5").string());
  } else if (result.ending == StudyEnding::kCancelled) {
    fmt::print("Stopped; the same command resumes\n");
  } else {
    fmt::print("Part {} of {} has ended; the last to end writes the results\n", options.part.number,
               options.part.count);
  }
}

int run_estimate(const StudyOptions& options, Ranks& ranks, bool as_json) {
  const PlannedStudy study = plan_study(options, ranks, warn);
  std::optional<Estimate> estimate;
  on_root(ranks, [&] {
    estimate = estimate_study(study, options);
    if (estimate) print_estimate(*estimate, as_json);
  });
  return ranks.any(estimate.has_value()) ? kDone : kResumable;
}

int run_study_command(const Arguments& arguments, Ranks& ranks) {
  if (arguments.has("--check"))
    return check_cluster(arguments.text("--output"), arguments, ranks, true);
  StudyOptions options{.file = arguments.text("STUDY"),
                       .folder = arguments.text("--output"),
                       .overrides = arguments.all("--set")};
  together(ranks, [&] {
    if (arguments.has("--json") && !arguments.has("--estimate"))
      throw InputError("--json needs --estimate");
    options.part = requested_part(arguments);
    options.launch = launch_options(arguments);
  });
  options.launch.ranks = &ranks;
  if (arguments.has("--estimate")) return run_estimate(options, ranks, arguments.has("--json"));
  if (arguments.has("--dry-run")) {
    const PlannedStudy study = plan_study(options, ranks, warn);
    on_root(ranks, [&] { print_plan(study.plan); });
    return kDone;
  }
  if (const auto cause = tasks_not_joined(ranks.size());
      cause && launcher_task() == 0 && !arguments.has("--alone")) {
    warn(*cause + ". If each task is to work by itself, add --alone");
  }
  ProgressBar bar;
  options.on_progress = [&](const StudyProgress& progress) {
    bar.show(progress.share_done, tally(progress), progress.seconds_left);
  };
  const StudyResult result = run_study(options, arguments.fork_server.get());
  bar.clear();
  on_root(ranks, [&] { print_study_result(result, options); });
  if (result.ending == StudyEnding::kCancelled) return kResumable;
  return result.has_failures ? kFailure : kDone;
}

}  // namespace

Command study_command() {
  return {
      .name = "study",
      .summary = "Run targets x swept settings x seeds; the same command resumes",
      .example = "mpirun -np 2 ifsfit study configs/quick.toml -o out/quick",
      .options = with_rank_options(with_study_options(
          {{"--dry-run", "", "check the study and list its plan"},
           {"--estimate", "", "time short pilots, and say what the rest of the study will take"},
           {"--json", "", "print that estimate as JSON"},
           {"--check", "", "be the job of `submit --check`, and run no study"},
           {"--part", "K/N", "do only the K-th of N shares, as a task of a job array"}})),
      .run_on_ranks = run_study_command,
      .before_mpi =
          [](Arguments& arguments) {
            arguments.fork_server = fork_server_for(arguments.text("--output"));
          },
      .resumable = true};
}

}  // namespace ifsfit::cli
