#include "cli/launch_options.hpp"

#include "cli/setting_options.hpp"
#include "cli/stopping.hpp"

namespace ifsfit::cli {

std::vector<Option> with_resume_options(std::vector<Option> options) {
  options.insert(
      options.end(),
      {{"--checkpoint-every", "SECONDS", "the most work that a kill can cost a run; 60 by default"},
       {"--extend", "", "go on from finished runs that had a smaller budget"},
       {"--discard-state", "", "save disk by keeping nothing for a later --extend"}});
  return options;
}

std::vector<Option> with_rank_options(std::vector<Option> options) {
  options.insert(options.end(),
                 {threads_option(),
                  {"--alone", "", "under mpirun or srun, work in this task only, without MPI"}});
  return options;
}

std::vector<Option> with_study_options(const std::vector<Option>& own) {
  std::vector<Option> options = with_resume_options(
      {{"STUDY", "", "the study file, in TOML", true},
       {"-o,--output", "DIR", "the folder for the results", true},
       {.names = "--set",
        .value_name = "SECTION.KEY=VALUE",
        .help = "any setting, or study.seeds, as a value or a [list]; it overrides the file",
        .repeatable = true},
       {"--overwrite", "", "replace a results.h5 that cannot be resumed"}});
  options.insert(options.end(), own.begin(), own.end());
  return options;
}

LaunchOptions launch_options(const Arguments& arguments) {
  return {.threads = requested_threads(arguments),
          .overwrite = arguments.has("--overwrite"),
          .extend = arguments.has("--extend"),
          .keep_state = !arguments.has("--discard-state"),
          .checkpoint_seconds =
              arguments.real("--checkpoint-every", LaunchOptions().checkpoint_seconds, 0, 1e8),
          .cancelled = [] { return stop_flag().load(); },
          .warn = warn,
          .inform = [](const std::string& message) { say(message + "\n"); }};
}

}  // namespace ifsfit::cli
