#include "ifs/formats/records.hpp"

#include <algorithm>

namespace ifsfit {
namespace {

constexpr std::string_view kBesideCells = ",;\t|& \n";

/// The closing quote of a cell that opens at `at`. npos if none opens there, as with the quote in
/// 5" or one that is never closed.
std::size_t end_of_quoted_cell(std::string_view text, std::size_t at) {
  if (text[at] != '"' || (at > 0 && kBesideCells.find(text[at - 1]) == text.npos)) return text.npos;
  for (at = text.find('"', at + 1); at != text.npos; at = text.find('"', at + 2)) {
    if (at + 1 == text.size() || kBesideCells.find(text[at + 1]) != text.npos) return at;
    if (text[at + 1] != '"') break;  // two quotes stand for one
  }
  return text.npos;
}

}  // namespace

std::size_t find_outside_quotes(std::string_view record, std::string_view mark) {
  for (std::size_t at = 0; at < record.size(); ++at) {
    if (record[at] == mark.front() && record.substr(at).starts_with(mark)) return at;
    if (const std::size_t end = end_of_quoted_cell(record, at); end != record.npos) at = end;
  }
  return record.npos;
}

std::string_view take_record(std::string_view& text) {
  const bool is_comment = text.starts_with('#') || text.starts_with('%') || text.starts_with("//");
  const std::size_t end =
      std::min(is_comment ? text.find('\n') : find_outside_quotes(text, "\n"), text.size());
  const std::string_view record = text.substr(0, end);
  text.remove_prefix(std::min(end + 1, text.size()));
  return record;
}

}  // namespace ifsfit
