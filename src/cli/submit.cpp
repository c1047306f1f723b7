#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/text.hpp"
#include "cli/check.hpp"
#include "cli/job_script.hpp"
#include "cli/launch_options.hpp"
#include "cli/process.hpp"
#include "cli/sbatch_time.hpp"
#include "cli/study_tables.hpp"
#include "cli/submissions.hpp"
#include "ifsfit/base/error.hpp"
#include "study/plan/planning.hpp"
#include "study/study_folder.hpp"

namespace ifsfit::cli {
namespace {

namespace fs = std::filesystem;

/// sbatch hands the caller's variables on to the job, and Slurm sets these only where they apply. A
/// job that is submitted from within another would take them for its own.
const std::vector<std::string> kVariablesOfOwnJob{"SLURM_ARRAY_",
                                                  "SLURM_RESTART_COUNT=", "SLURM_CPUS_PER_TASK="};

/// A --signal option, if the script's own would stop a job with a short time limit at once.
std::optional<std::string> later_signal(const std::string& script,
                                        const std::vector<std::string>& given) {
  std::vector<std::string> words = sbatch_options_in(script);
  if (const char* limit = std::getenv("SBATCH_TIMELIMIT")) words.insert(words.end(), {"-t", limit});
  words.insert(words.end(), given.begin(), given.end());
  const auto limit = limit_in_seconds(sbatch_option(words, "--time", "-t").value_or(""));
  const auto signal = sbatch_option(words, "--signal");
  if (!limit || !signal || sbatch_option(given, "--signal")) return {};
  const auto later = signal_for_limit(*signal, *limit);
  return later ? std::optional("--signal=" + *later) : std::nullopt;
}

/// An earlier script may have been edited by hand, so one that differs is never replaced.
fs::path script_path(const fs::path& folder, const std::string& stem, const std::string& script) {
  for (int number = 1;; ++number) {
    fs::path path =
        folder / (number == 1 ? stem + ".sbatch" : fmt::format("{}-{}.sbatch", stem, number));
    if (read_if_there(path).value_or(script) == script) return path;
  }
}

/// Slurm expands % in a log's path, unless the path has a backslash, which it then unescapes.
std::string log_option(const fs::path& folder, const std::string& name) {
  const std::string path = (folder / "").string();
  const char special = path.find('\\') == std::string::npos ? '%' : '\\';
  std::string pattern;
  for (const char letter : path) pattern.append(letter == special ? 2 : 1, letter);
  return "--output=" + pattern +
         (special == '\\' && name.find('%') != name.npos ? "slurm.log" : name);
}

/// Asks the cluster. If it gives no answer, sbatch has the last word.
void require_array_within_limit(const std::vector<std::string>& sbatch) {
  const std::optional<std::string> range = sbatch_option(sbatch, "--array", "-a");
  if (!range) return;
  std::optional<double> size;
  const std::string config = output_of({"scontrol", "show", "config"}).value_or("");
  for (std::string_view lines = config; !lines.empty();) {
    std::string_view line = take_until(lines, "\n");
    if (trimmed(take_until(line, "=")) == "MaxArraySize") size = parse_number(trimmed(line));
  }
  const double highest = highest_array_index(*range);
  if (!size || highest < *size) return;
  if (*size <= 1) throw InputError("this cluster allows no job arrays; leave out --array");
  throw InputError(fmt::format(
      "the array's tasks go up to {}, but this cluster's MaxArraySize of {} allows {} at most; ask "
      "for fewer parts, and give each more tasks with -- --ntasks=N",
      highest, *size, *size - 1));
}

void print_dry_run(const std::string& script, const std::string& what,
                   const std::vector<std::string>& sbatch) {
  fmt::print("{}\n# {}, submitted by:\n# {}\n", script, what, shell_words(sbatch));
}

/// Runs `check` through the script that a study would have, waits for it, and shows its log.
int submit_check(const Arguments& arguments, const fs::path& folder) {
  if (arguments.has("--array")) throw InputError("a check is one job; leave out --array");
  const std::string script = make_script(arguments, folder, 0);
  std::vector<std::string> sbatch{"sbatch"}, options = sbatch_options_in(script);
  for (auto* words : {&sbatch, &options})
    std::ranges::copy(arguments.all("--"), std::back_inserter(*words));
  // Slurm then sends its own signal within a minute, as it would before a study's limit.
  const double lead = signal_lead(sbatch_option(options, "--signal").value_or(""));
  const fs::path path = script_path(folder, "check", script), log = folder / "check.log";
  sbatch.insert(sbatch.end(),
                {fmt::format("--time={}", 1 + std::ceil(lead / 60)), "--no-requeue", "--wait",
                 "--open-mode=truncate", log_option(folder, log.filename()), path});
  if (arguments.has("--dry-run")) {
    print_dry_run(script, "A check", sbatch);
    return kDone;
  }
  prepare_folder(folder);
  write_file(path, script);
  remove_file(log);
  say("Waiting for the check, which takes a minute once it starts: " + shell_words(sbatch) + "\n");
  const int status = run_child(sbatch, kVariablesOfOwnJob, [](std::string_view) {});
  if (!is_there(log)) {
    throw std::runtime_error(fmt::format(
        "sbatch ended with status {}, and left no {}. If the job did start, the nodes cannot write "
        "to that folder: choose one that they share",
        status, log.string()));
  }
  const std::string told = read_file(log, kMaxTextBytes);
  fmt::print("{}", told);
  if (status == 0 && told.find(kStudyWouldWork) != told.npos) return kDone;
  if (told.find(kStudyWouldFail) != told.npos) return kFailure;
  throw std::runtime_error(
      "the check did not get to its end. Load the modules that ifsfit was built with, keep ifsfit "
      "where the nodes see it, or try the other --launcher");
}

/// Returns the status of sbatch. The folder awaits the job from before it can begin.
int queue_job(const StudyFolder& folder, const std::vector<std::string>& sbatch) {
  const bool awaited_another = folder.awaits_job();
  bool is_queued = false;
  const auto record = [&](std::string_view line) {
    const std::optional<Submission> submission = parse_submission(line);
    if (!submission || std::exchange(is_queued, true)) return;
    try {
      record_submission(folder, *submission);
    } catch (const std::system_error& error) {
      warn(error.what() + std::string("; the job is queued, but `status` will not show that"));
    }
  };
  folder.note_job_awaited(true);
  const int status = run_child(sbatch, kVariablesOfOwnJob, record);
  if (!is_queued && !awaited_another) folder.note_job_awaited(false);
  return status;
}

int submit_study(const Arguments& arguments, const Plan& plan, const fs::path& path) {
  const StudyFolder folder(path, warn);
  const std::int64_t parts = arguments.integer("--array", 0, 1, static_cast<double>(plan.runs()));
  const auto asks_for_array = [](const std::string& word) {
    return word.starts_with("--array") || word.starts_with("-a");
  };
  if (plan.race && (parts > 0 || std::ranges::any_of(arguments.all("--"), asks_for_array)))
    throw InputError(kArrayCannotRace);
  folder.require_usable(arguments.has("--overwrite"));

  const std::string script = make_script(arguments, path, parts);
  const fs::path script_file = script_path(path, "job", script);
  std::vector<std::string> sbatch{"sbatch",
                                  log_option(path, parts > 0 ? "slurm-%A_%a.log" : "slurm-%j.log")};
  if (parts > 0) sbatch.push_back(fmt::format("--array=1-{}", parts));
  if (const auto signal = later_signal(script, arguments.all("--"))) sbatch.push_back(*signal);
  // The user's options come last, and so override ours and the script's.
  std::ranges::copy(arguments.all("--"), std::back_inserter(sbatch));
  sbatch.push_back(script_file);

  if (arguments.has("--dry-run")) {
    print_dry_run(script, size_of_study(plan), sbatch);
    return kDone;
  }
  require_array_within_limit(sbatch);
  prepare_folder(path);
  write_file(script_file, script);
  for (const std::string& sentence : queue_status(folder).queued) {
    warn(sentence +
         ". This job is queued beside it; if both come to the same runs, the later one "
         "ends at once");
  }
  folder.create_folders();
  // `status` can then show the runs, and the parts of an array need not all read all pictures.
  if (!folder.has_plan() && !is_there(folder.results())) folder.adopt(plan, false);
  fmt::print(stderr, "{}: {}\n", size_of_study(plan), shell_words(sbatch));
  if (const int status = queue_job(folder, sbatch))
    throw std::runtime_error(fmt::format("sbatch ended with status {}", status));
  return kDone;
}

int run_submit(const Arguments& arguments) {
  // Mistakes show now, not after hours in the queue.
  launch_options(arguments);
  const fs::path folder = fs::absolute(arguments.text("--output"));
  if (!arguments.has("STUDY") && !arguments.has("--check"))
    throw InputError("STUDY is required; see --help");
  Plan plan;
  if (SingleRank alone; arguments.has("STUDY")) {
    const StudyOptions study{arguments.text("STUDY"), folder, arguments.all("--set")};
    plan = plan_study(study, alone, warn).plan;
  }
  return arguments.has("--check") ? submit_check(arguments, folder)
                                  : submit_study(arguments, plan, folder);
}

}  // namespace

Command submit_command() {
  std::vector<Option> options = with_study_options(
      {{"--dry-run", "", "print the script and the sbatch command, and write nothing"},
       {"--check", "", "run `ifsfit check` as a short job instead, and wait for it"},
       {"--array", "N", "a job array of N parts, instead of one job"},
       {"--launcher", "NAME", "mpirun, the default, or srun"},
       {"--container", "COMMAND", "run each task through this, as in 'apptainer exec IMAGE'"},
       {"--template", "FILE", "your own copy of a script from slurm/"}});
  options.front().required = false;  // a check needs no study
  return {.name = "submit",
          .summary = "Submit a study to Slurm; options after -- go to sbatch",
          .example = "ifsfit submit configs/fern.toml -o out/fern -- --ntasks=80 --time=2:00:00",
          .options = options,
          .run = run_submit,
          .takes_rest = true};
}

}  // namespace ifsfit::cli
