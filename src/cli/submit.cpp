#include <fmt/format.h>

#include <algorithm>
#include <system_error>

#include "base/text.hpp"
#include "cli/launch_options.hpp"
#include "cli/process.hpp"
#include "cli/sbatch_time.hpp"
#include "ifsfit/base/error.hpp"
#include "study/planning.hpp"
#include "study/study_folder.hpp"

namespace ifsfit::cli {
namespace {

namespace fs = std::filesystem;

constexpr const char* kMpirunTemplate =
#include "mpirun.sbatch.inc"
    ;
constexpr const char* kSrunTemplate =
#include "srun.sbatch.inc"
    ;

/// One word to the shell, whatever it holds, and on one line.
std::string shell_word(const std::string& text) {
  constexpr const char* kPlain =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./:=%,@";
  if (!text.empty() && text.find_first_not_of(kPlain) == std::string::npos) return text;
  std::string word = "'";
  for (const char letter : text) {
    if (letter == '\'') {
      word += "'\\''";
    } else if (static_cast<unsigned char>(letter) < ' ') {
      word += fmt::format("'$'\\x{:02x}''", static_cast<int>(letter));
    } else {
      word += letter;
    }
  }
  return word + "'";
}

std::string shell_words(std::vector<std::string> words) {
  std::ranges::transform(words, words.begin(), shell_word);
  return joined(words, " ");
}

std::string chosen_template(const Arguments& arguments) {
  if (arguments.has("--template")) {
    if (arguments.has("--launcher")) throw InputError("give --launcher or --template, not both");
    return read_text(arguments.text("--template"));
  }
  const Setting launcher = Setting::text("--launcher", "mpirun", {"mpirun", "srun"}, "");
  const bool srun = to_string(launcher.parsed(arguments.text("--launcher", "mpirun"))) == "srun";
  return srun ? kSrunTemplate : kMpirunTemplate;
}

void set_variable(std::string& script, const std::string& name, const std::string& value) {
  const std::size_t found = script.find("\n" + name + "=");
  if (found == std::string::npos)
    throw InputError("the template has no line that starts with " + name + "=");
  const std::size_t start = found + name.size() + 2;
  script.replace(start, script.find('\n', start) - start, value);
}

/// A template of ifsfit 0.1 takes the program as one word.
std::string program_value(const std::string& script, const std::vector<std::string>& command) {
  if (command.size() == 1) return shell_word(command.front());
  if (script.find("${ifsfit[@]}") == std::string::npos)
    throw InputError("the template must call \"${ifsfit[@]}\", as those in slurm/ now do");
  return "(" + shell_words(command) + ")";
}

std::string make_script(const Arguments& arguments, const fs::path& folder, std::int64_t parts) {
  std::vector<std::string> options;
  for (const char* name : {"--set", "--checkpoint-every"}) {
    for (const std::string& value : arguments.all(name))
      options.insert(options.end(), {name, value});
  }
  for (const char* flag : {"--overwrite", "--extend", "--discard-state"}) {
    if (arguments.has(flag)) options.emplace_back(flag);
  }
  std::string script = chosen_template(arguments);
  if (!script.starts_with("#!"))
    throw InputError("the template must start with #!, as in #!/bin/bash");
  set_variable(script, "ifsfit", program_value(script, arguments.program.command));
  set_variable(script, "study", shell_word(fs::absolute(arguments.text("STUDY"))));
  set_variable(script, "output", shell_word(folder));
  set_variable(script, "options", "(" + shell_words(options) + ")");
  if (script.find("\nparts=") != std::string::npos) {
    set_variable(script, "parts", std::to_string(parts));
  } else if (parts > 0 && sbatch_option(arguments.all("--"), "--array", "-a")) {
    warn(
        "the template has no line parts=, so it can only run all parts of an array; to rerun "
        "some, bring it up to date with those in slurm/");
  }
  return script;
}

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
fs::path script_path(const fs::path& folder, const std::string& script) {
  for (int number = 1;; ++number) {
    fs::path path = folder / (number == 1 ? "job.sbatch" : fmt::format("job-{}.sbatch", number));
    if (!fs::exists(path) ||
        (fs::file_size(path) == script.size() && read_file(path, script.size()) == script)) {
      return path;
    }
  }
}

/// Slurm expands % in a log's path, unless the path has a backslash, which it then unescapes.
std::string log_pattern(const fs::path& folder, bool array) {
  const std::string path = (folder / "").string();
  const char special = path.find('\\') == std::string::npos ? '%' : '\\';
  std::string pattern;
  for (const char letter : path) pattern.append(letter == special ? 2 : 1, letter);
  if (special == '\\') return pattern + "slurm.log";
  return pattern + (array ? "slurm-%A_%a.log" : "slurm-%j.log");
}

int run_submit(const Arguments& arguments) {
  // Mistakes show now, not after hours in the queue.
  launch_options(arguments);
  SingleRank alone;
  const Plan plan =
      make_plan(read_study(arguments.text("STUDY"), arguments.all("--set")), alone, warn);
  const std::int64_t parts = arguments.integer("--array", 0, 1, static_cast<double>(plan.runs()));
  const fs::path folder = fs::absolute(arguments.text("--output"));
  StudyFolder(folder, warn).require_usable(arguments.has("--overwrite"));

  const std::string script = make_script(arguments, folder, parts);
  const fs::path path = script_path(folder, script);
  std::vector<std::string> sbatch{"sbatch", "--output=" + log_pattern(folder, parts > 0)};
  if (parts > 0) sbatch.push_back(fmt::format("--array=1-{}", parts));
  if (const auto signal = later_signal(script, arguments.all("--"))) sbatch.push_back(*signal);
  // The user's options come last, and so override ours and the script's.
  std::ranges::copy(arguments.all("--"), std::back_inserter(sbatch));
  sbatch.push_back(path);

  if (arguments.has("--dry-run")) {
    fmt::print("{}\n# {}, submitted by:\n# {}\n", script, counted(plan.runs(), "run"),
               shell_words(sbatch));
    return kDone;
  }
  prepare_folder(folder);
  write_file(path, script);
  fmt::print(stderr, "{}: {}\n", counted(plan.runs(), "run"), shell_words(sbatch));
  if (const int status = run_child(sbatch)) {
    throw std::runtime_error(fmt::format("sbatch ended with status {}", status));
  }
  return kDone;
}

}  // namespace

Command submit_command() {
  return {.name = "submit",
          .summary = "Submit a study to Slurm; options after -- go to sbatch",
          .example = "ifsfit submit configs/fern.toml -o out/fern -- --ntasks=80 --time=2:00:00",
          .options = with_study_options(
              {{"--dry-run", "", "print the script and the sbatch command, and write nothing"},
               {"--array", "N", "a job array of N parts, instead of one job"},
               {"--launcher", "NAME", "mpirun, the default, or srun"},
               {"--template", "FILE", "your own copy of a script from slurm/"}}),
          .run = run_submit,
          .takes_rest = true};
}

}  // namespace ifsfit::cli
