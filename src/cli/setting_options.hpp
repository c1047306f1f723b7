#pragma once

#include "cli/command.hpp"
#include "ifsfit/base/settings.hpp"
#include "ifsfit/ifs/code.hpp"

namespace ifsfit::cli {

/// Adds --config, --set, and the short options, such as --seed, for settings that start with
/// `prefix`.
std::vector<Option> with_setting_options(std::vector<Option> options, const std::string& prefix);

/// From --config, then --set, then the short options; the later wins.
Settings chosen_settings(const Arguments& arguments);

/// The --entry option of a command that reads a code.
Option entry_option();
/// The code of the argument CODE, as it is written. Prints the warnings of its reader.
Code given_code(const Arguments& arguments);

/// The --threads option, and its value: 0 if not given.
Option threads_option();
int requested_threads(const Arguments& arguments);

}  // namespace ifsfit::cli
