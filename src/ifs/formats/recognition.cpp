// Tells what a code's file is, and hands it to its reader.

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/npy.hpp"
#include "ifs/formats/code_json.hpp"
#include "ifs/formats/code_text.hpp"
#include "ifs/formats/flam3.hpp"
#include "ifs/formats/fractint.hpp"
#include "ifs/formats/table.hpp"
#include "ifs/framing.hpp"
#include "ifs/limits.hpp"
#include "ifsfit/base/error.hpp"

namespace ifsfit {
namespace {

/// Text copied from a web page has no-break spaces.
std::string with_plain_spaces(std::string_view text) {
  constexpr std::string_view kNoBreakSpace = "\u00a0";
  std::string plain;
  while (!text.empty()) {
    const bool found = text.starts_with(kNoBreakSpace);
    plain += found ? ' ' : text.front();
    text.remove_prefix(found ? kNoBreakSpace.size() : 1);
  }
  return plain;
}

bool has_line_starting(std::string_view text, std::string_view start) {
  while (!text.empty()) {
    if (trimmed(take_until(text, "\n")).starts_with(start)) return true;
  }
  return false;
}

/// What stands in Markdown's fenced blocks. Other lines stay as blank ones, to keep the count.
std::string within_fences(std::string_view text, Notes& notes) {
  std::string fenced;
  int blocks = 0, outside = 0;
  for (bool inside = false; !text.empty(); fenced += '\n') {
    const std::string_view line = take_until(text, "\n");
    if (trimmed(line).starts_with("```")) {
      inside = !inside;
      blocks += int{inside};
    } else if (inside) {
      fenced += line;
    } else {
      outside += int{!trimmed(line).empty() && !line.starts_with('#')};
    }
  }
  if (blocks > 1)
    throw InputError("the text has several fenced blocks; keep the one with the code");
  if (outside > 0)
    notes.push_back(counted(outside, "line") + " outside the fenced block: not read");
  return fenced;
}

/// Whether the text has only numbers, in lines that could be Fractint's rows, whole or wrapped.
/// Equal lines of another length are matrices or columns.
bool has_bare_fractint_rows(std::string_view text) {
  std::set<std::size_t> widths;
  for (std::size_t all = 0; !text.empty();) {
    std::string_view line = take_until(text, "\n");
    line = take_until(line, ";");
    const bool commas_part = !has_decimal_commas(line);
    std::size_t width = 0;
    while (!line.empty()) {
      const std::string_view word = take_until(line, commas_part ? " \t\f\v," : " \t\f\v");
      if (word.empty()) continue;
      if (!parse_typed_number(word)) return false;
      ++width;
      if (++all > (kCoefficients + 3) * kMaxMaps) refuse_too_many_maps();
    }
    if (width > 0) widths.insert(width);
  }
  if (widths.size() != 1) return true;
  const std::size_t width = *widths.begin();
  return width <= 2 || width % kCoefficients == 0 || width % (kCoefficients + 1) == 0;
}

/// Braces as C has them, and Fractint does not.
bool has_initializer(std::string_view text) {
  char before = 0;
  while (!text.empty()) {
    std::string_view line = take_until(text, "\n");
    for (const char letter : take_until(line, ";")) {
      if (letter == ' ' || letter == '\t') continue;
      if (letter == '{' && std::string_view("={[(:").find(before) != std::string_view::npos)
        return true;
      if (letter == ',' && before == '}') return true;
      before = letter;
    }
  }
  return false;
}

bool is_our_json(std::string_view text) {
  return trimmed(text).starts_with('{') &&
         (text.find("\"format\"") != text.npos || text.find("\"canvas\"") != text.npos);
}

/// The first reader's code, or else the second's if `may_be_second`. Only the notes of the reader
/// that is used count.
template <class First, class Second>
Code first_or_second(const First& first, bool may_be_second, const Second& second, Notes& notes) {
  const std::size_t before = notes.size();
  try {
    return first();
  } catch (const InputError&) {
    if (!may_be_second) throw;
  }
  notes.resize(before);
  return second();
}

Code parse_by_format(std::string_view text, std::string_view extension, const std::string& entry,
                     Notes& notes) {
  const std::string_view start = trimmed(text);
  if (start.empty()) throw InputError("the file is empty");
  if (start.starts_with('<')) return parse_flame(start, entry, notes);
  if (extension == ".aifs" || has_line_starting(text, "$dim"))
    throw InputError(
        "this is a program of IFStile, whose maps are algebraic expressions; export it from there "
        "as a Fractint file");

  const auto bracketed = [&] { return code_of_table(parse_bracketed(text, notes), notes); };
  const bool object = start.starts_with('{') && trimmed(start.substr(1)).starts_with('"');
  const bool is_json = object || start.starts_with('[') || extension == ".json";
  const bool table = extension == ".csv" || extension == ".tsv" || has_semicolon_rows(text) ||
                     has_line_starting(text, "\\begin{");
  if (!is_json && !table &&
      (has_entries(text) || (extension == ".ifs" && has_bare_fractint_rows(text)))) {
    return first_or_second([&] { return parse_fractint(text, entry, notes); },
                           entry.empty() && has_initializer(text), bracketed, notes);
  }
  if (!entry.empty())
    throw InputError("--entry is for Fractint files and flames; this file has no entries");
  if (is_json && !start.starts_with('[') && (is_our_json(text) || !has_bracketed_numbers(text)))
    return parse_code_json(text);
  const auto delimited = [&] { return code_of_table(parse_delimited(text, notes), notes); };
  if (extension == ".json") return bracketed();
  return first_or_second(delimited, is_json || has_bracketed_numbers(text), bracketed, notes);
}

}  // namespace

CodeReading parse_code_bytes(std::string_view bytes, std::string_view extension,
                             const std::string& entry) {
  CodeReading reading;
  Notes& notes = reading.warnings;
  bool has_weights = false;  // a flame's and our own JSON's are never cumulative
  if (bytes.starts_with("PK\x03\x04"))
    throw InputError(
        "this is a ZIP archive, such as .npz or .xlsx; save the table as .npy or .csv");
  if (NpyArray::announced_by(bytes)) {
    if (!entry.empty())
      throw InputError("--entry is for Fractint files and flames; this file has no entries");
    reading.code = code_of_table(parse_npy_table(bytes), notes);
  } else {
    std::string text = with_plain_spaces(decode_text(bytes));
    if (has_line_starting(text, "```")) text = within_fences(text, notes);
    has_weights = trimmed(text).starts_with('<') || is_our_json(text);
    reading.code = parse_by_format(text, extension, entry, notes);
  }
  // A code with a canvas is one that we wrote.
  if (!has_canvas(reading.code)) {
    if (!has_weights) look_for_totals(reading.code, notes);
    if (!has_weights) settle_probabilities(reading.code, notes);
    if (is_all_singular(reading.code)) {
      notes.emplace_back(
          "every map is singular, so the attractor is only lines or dots. If the columns are not "
          "a, b, c, d, e, f of x' = a x + b y + e, y' = c x + d y + f, name them in a header");
    }
  }
  require_drawable(reading.code);
  constexpr std::size_t kMostNotes = 10;
  if (notes.size() > kMostNotes) {
    notes.erase(notes.begin() + kMostNotes / 2, notes.end() - kMostNotes / 2);
    notes.emplace(notes.begin() + kMostNotes / 2, "there are more such remarks");
  }
  return reading;
}

}  // namespace ifsfit
