#include "cli/process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <system_error>
#include <utility>

#include "cli/command.hpp"

namespace ifsfit::cli {
namespace {

std::vector<char*> as_argv(std::vector<std::string>& words) {
  std::vector<char*> argv;
  argv.reserve(words.size() + 1);
  for (std::string& word : words) argv.push_back(word.data());
  argv.push_back(nullptr);
  return argv;
}

[[noreturn]] void fail_to_run(int error, const std::string& program) {
  throw std::system_error(error, std::generic_category(), "cannot run " + program);
}

int exit_status_of(pid_t child) {
  int status = 0;
  pid_t ended = 0;
  while ((ended = waitpid(child, &status, 0)) < 0 && errno == EINTR) {
  }
  return ended == child && WIFEXITED(status) ? WEXITSTATUS(status) : kFailure;
}

enum class Errors { kShown, kHidden };

/// Returns the exit status, and gives `on_output` what the program prints, piece by piece.
int run_piped(std::vector<std::string> words, char* const* environment, Errors errors,
              const std::function<void(std::string_view)>& on_output) {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) fail_to_run(errno, words[0]);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
  if (errors == Errors::kHidden)
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
  pid_t child = 0;
  const int error =
      posix_spawnp(&child, words[0].c_str(), &actions, nullptr, as_argv(words).data(), environment);
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);
  std::array<char, 4096> chunk{};
  for (ssize_t count = 0; (count = read(ends[0], chunk.data(), chunk.size())) > 0;)
    on_output({chunk.data(), static_cast<std::size_t>(count)});
  close(ends[0]);
  if (error != 0) fail_to_run(error, words[0]);
  return exit_status_of(child);
}

}  // namespace

int run_child(std::vector<std::string> words) {
  std::fflush(stdout);
  pid_t child = 0;
  if (const int error =
          posix_spawnp(&child, words[0].c_str(), nullptr, nullptr, as_argv(words).data(), environ))
    fail_to_run(error, words[0]);
  return exit_status_of(child);
}

int run_child(std::vector<std::string> words, const std::vector<std::string>& unset,
              const std::function<void(std::string_view)>& on_line) {
  std::vector<std::string> variables;
  for (char** entry = environ; *entry; ++entry) {
    const std::string_view variable = *entry;
    if (std::ranges::none_of(unset, [&](const auto& start) { return variable.starts_with(start); }))
      variables.emplace_back(variable);
  }
  std::string line;
  return run_piped(std::move(words), as_argv(variables).data(), Errors::kShown,
                   [&](std::string_view output) {
                     std::fwrite(output.data(), 1, output.size(), stdout);
                     std::fflush(stdout);
                     for (const char letter : output) {
                       if (letter == '\n') on_line(std::exchange(line, {}));
                       if (letter != '\n') line += letter;
                     }
                   });
}

std::optional<std::string> output_of(std::vector<std::string> words) {
  std::string output;
  try {
    if (run_piped(std::move(words), environ, Errors::kHidden,
                  [&](std::string_view more) { output += more; }) == 0)
      return output;
  } catch (const std::system_error&) {
    // It is not installed here.
  }
  return {};
}

void hand_over_to(std::vector<std::string> words) {
  execvp(words[0].c_str(), as_argv(words).data());
  fail_to_run(errno, words[0]);
}

}  // namespace ifsfit::cli
