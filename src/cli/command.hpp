#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "base/clock.hpp"
#include "base/fork_server.hpp"
#include "cluster/ranks.hpp"
#include "ifsfit/program.hpp"

namespace ifsfit::cli {

enum ExitStatus { kDone = 0, kFailure = 1, kBadInput = 2, kResumable = 75 };

/// An option, such as "-o,--output", or a positional argument, such as "PICTURE".
struct Option {
  std::string names;
  std::string value_name;  ///< For --help. An option without one is a flag.
  std::string help;
  bool required = false;
  bool repeatable = false;
};

/// What was typed, under each option's last name.
struct Arguments {
  std::map<std::string, std::vector<std::string>> values;
  Stopwatch since_start;                    ///< Of the process.
  ProgramOptions program;                   ///< With its command filled in.
  std::unique_ptr<ForkServer> fork_server;  ///< For `study`, which must fork it before MPI starts.

  bool has(const std::string& name) const { return values.contains(name); }
  std::string text(const std::string& name, const std::string& fallback = "") const;
  std::vector<std::string> all(const std::string& name) const;
  /// These throw InputError for a value outside [low, high].
  std::int64_t integer(const std::string& name, std::int64_t fallback, double low,
                       double high) const;
  double real(const std::string& name, double fallback, double low, double high) const;
};

/// A command as plain data, so that only the parser includes CLI11, which is slow to compile.
struct Command {
  std::string name;
  std::string summary;
  std::string example;
  std::vector<Option> options;
  /// One of these is set. `run` never starts MPI, so under a launcher each task does its own work.
  /// `run_on_ranks` is called on all ranks, which must fail together: see together().
  int (*run)(const Arguments&) = nullptr;
  int (*run_on_ranks)(const Arguments&, Ranks&) = nullptr;
  void (*before_mpi)(Arguments&) = nullptr;  ///< Optional, beside `run_on_ranks`.
  std::vector<Command> subcommands;
  /// Whether USR1, TERM and INT only raise stop_flag(), so that the command can save its work.
  bool resumable = false;
  /// Whether it takes the words after "--", as they are. They are kept under "--".
  bool takes_rest = false;
};

/// In alphabetical order.
std::vector<Command> all_commands();

/// These write to standard error. A log on a full disk is no reason to fail, so they never do.
void say(const std::string& text);
void warn(const std::string& message);

}  // namespace ifsfit::cli
