#include <fmt/core.h>
#include <malloc.h>

#include <csignal>
#include <cstdio>

#include "cli/parser.hpp"
#include "cli/stopping.hpp"
#include "cluster/world.hpp"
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
  } catch (const std::exception& error) {
    return fail(cause_of(error).c_str(), kFailure);
  }
}

int run_on_all_ranks(const Command& command, const Arguments& arguments) {
  if (command.resumable) catch_stop_signals();
  const std::unique_ptr<Ranks> world = join_world();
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

int run_program(std::span<char*> words) {
  const std::vector<Command> commands = registered_commands();
  Arguments arguments;
  std::string answer;
  const Command* command = nullptr;
  const bool first = launcher_rank() == 0;
  const int status = guarded(first, [&] {
    command = parse_command_line(words, commands, arguments, answer);
    if (first) fmt::print("{}", answer);
    return kDone;
  });
  if (command && command->run_on_ranks) return run_on_all_ranks(*command, arguments);
  // A rank that failed first would make the launcher end the one that is to explain why.
  if (!first) return kDone;
  return command ? guarded(true, [&] { return command->run(arguments); }) : status;
}

}  // namespace
}  // namespace ifsfit::cli

int main(int argc, char** argv) {
  ifsfit::cli::keep_freed_memory();
  std::signal(SIGXFSZ, SIG_IGN);  // a file size limit is then an error like a full disk
  return ifsfit::cli::run_program({argv, static_cast<std::size_t>(argc)});
}
