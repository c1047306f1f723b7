#include "ifsfit/program.hpp"

#include <fmt/format.h>
#include <malloc.h>

#include <algorithm>
#include <csignal>
#include <cstdio>

#include "cli/parser.hpp"
#include "cli/stopping.hpp"
#include "cluster/launcher.hpp"
#include "ifsfit/base/error.hpp"

namespace ifsfit::cli {
namespace {

/// Turns an error into an exit status. All ranks see the same error, and one reports it.
int guarded(bool speaks, const std::function<int()>& work) {
  const auto fail = [speaks](const char* message, ExitStatus status) {
    if (speaks) std::fprintf(stderr, "ifsfit: %s\n", message);
    return status;
  };
  try {
    const int status = work();
    return std::fflush(stdout) == 0 ? status : fail("cannot write to standard output", kFailure);
  } catch (const InputError& error) {
    return fail(error.what(), kBadInput);
  } catch (const MessagingError& error) {
    std::fprintf(stderr, "ifsfit: %s\n", error.what());  // no other rank knows of it
    return kFailure;
  } catch (const std::exception& error) {
    return fail(cause_of(error).c_str(), kFailure);
  }
}

int run_on_all_ranks(const Command& command, Arguments& arguments) {
  std::optional<StopSignals> signals;
  if (command.resumable) signals.emplace();
  std::unique_ptr<Ranks> world;
  const int status = guarded(true, [&] {
    if (command.before_mpi) command.before_mpi(arguments);
    world = arguments.has("--alone") ? std::make_unique<SingleRank>() : join_world();
    return kDone;
  });
  if (!world) return status;
  return guarded(world->is_root(), [&] { return command.run_on_ranks(arguments, *world); });
}

/// A fit takes and frees buffers of a picture's size all the time. By default glibc hands each back
/// to the kernel, and then pays a fault for every page of the next.
void keep_freed_memory() {
#ifdef __GLIBC__
  constexpr int kKeptBytes = 16 << 20;
  mallopt(M_MMAP_THRESHOLD, kKeptBytes);
  mallopt(M_TRIM_THRESHOLD, 2 * kKeptBytes);
#endif
}

/// Whether rank 0 parses the same words, and so will explain a mistake in them.
bool root_speaks(const std::vector<std::string>& words, const std::vector<Command>& commands) {
  if (launcher_rank() == 0 || std::ranges::count(words, "--alone") > 0) return false;
  const auto named = std::ranges::find(commands, words.empty() ? "" : words[0], &Command::name);
  return named == commands.end() || named->run_on_ranks != nullptr;
}

int run_words(const std::vector<std::string>& words, ProgramOptions program) {
  Arguments arguments;
  arguments.program = std::move(program);
  const std::vector<Command> commands = all_commands();
  const bool silent = root_speaks(words, commands);
  const Command* command = nullptr;
  const int status = guarded(!silent, [&] {
    if (arguments.program.command.empty())
      arguments.program.command = {std::filesystem::read_symlink("/proc/self/exe")};
    std::string answer;
    command = parse_command_line(words, commands, arguments, answer);
    if (!silent) fmt::print("{}", answer);
    return kDone;
  });
  // A rank that failed first would make the launcher end the one that is to explain why.
  if (!command) return silent ? kDone : status;
  if (command->run_on_ranks) return run_on_all_ranks(*command, arguments);
  return guarded(true, [&] { return command->run(arguments); });
}

}  // namespace
}  // namespace ifsfit::cli

int ifsfit::run_program(std::vector<std::string> words, ProgramOptions options) {
  std::map<int, struct sigaction> hosts_handlers;
  if (options.is_guest) {
    for (const int number : {SIGUSR1, SIGTERM, SIGXFSZ})
      sigaction(number, nullptr, &hosts_handlers[number]);
  } else {
    cli::keep_freed_memory();
  }
  std::signal(SIGXFSZ, SIG_IGN);  // a file size limit is then an error like a full disk
  const int status = cli::run_words(words, std::move(options));
  for (const auto& [number, handler] : hosts_handlers) sigaction(number, &handler, nullptr);
  return status;
}
