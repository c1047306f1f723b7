#pragma once

#include "cli/command.hpp"

namespace ifsfit::cli {

/// `words` are those after the program's name.
/// Fills `arguments` and returns the command to run, or null if `answer` holds the help or version
/// that was asked for. Throws InputError for bad usage.
const Command* parse_command_line(std::vector<std::string> words,
                                  const std::vector<Command>& commands, Arguments& arguments,
                                  std::string& answer);

}  // namespace ifsfit::cli
