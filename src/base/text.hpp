#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ifsfit {

inline constexpr std::size_t kMaxTextBytes = 16 << 20;

/// Turns a text file's bytes into UTF-8 with "\n" line ends and no byte-order mark.
/// Throws InputError if they are not text.
std::string decode_text(std::string_view bytes);

/// Reads and decodes. Errors name the file.
std::string read_text(const std::filesystem::path& path);

/// Replaces bytes that are not UTF-8, as in old file names, with U+FFFD.
std::string valid_utf8(std::string_view text);

/// A finite number that fills `text`, in any locale; ".5" and "+1" count.
std::optional<double> parse_number(std::string_view text);

/// Removes the text up to the first of `separators`, and that too, and returns the text.
std::string_view take_until(std::string_view& text, std::string_view separators);

/// As "3 runs" or "1 run".
std::string counted(std::size_t count, const std::string& noun);

/// With control characters replaced, so that a file's name cannot break a line or steer a terminal.
std::string printable(std::string text);

/// Whether `word` is one of `words`, which have a blank before, between and after them.
inline bool is_among(std::string_view words, const std::string& word) {
  return words.find(" " + word + " ") != words.npos;
}

std::string_view trimmed(std::string_view text);
std::string lower_case(std::string text);
std::string joined(const std::vector<std::string>& words, std::string_view separator);

/// The fewest letters to add, drop or change.
std::size_t edit_distance(std::string_view from, std::string_view to);

/// The word of `known` that the fewest edits turn `word` into.
std::string nearest_word(std::string_view word, const std::vector<std::string>& known);

}  // namespace ifsfit
