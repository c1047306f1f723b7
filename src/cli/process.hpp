#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace ifsfit::cli {

// `words` are a program, looked up on PATH, and its arguments.

/// Waits for the program, and returns its exit status; a failure if a signal ended it. Throws
/// std::system_error if it cannot be started.
int run_child(std::vector<std::string> words);

/// The same without the variables whose names start with one of `unset`. Each line that the program
/// prints goes to `on_line` as it comes, and on to standard output.
int run_child(std::vector<std::string> words, const std::vector<std::string>& unset,
              const std::function<void(std::string_view)>& on_line);

/// What the program prints, without its errors. Nothing if it fails, or cannot be started.
std::optional<std::string> output_of(std::vector<std::string> words);

/// Replaces this process with the program. Throws std::system_error if it cannot.
[[noreturn]] void hand_over_to(std::vector<std::string> words);

}  // namespace ifsfit::cli
