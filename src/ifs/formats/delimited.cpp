#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "ifs/formats/columns.hpp"
#include "ifs/formats/records.hpp"
#include "ifs/limits.hpp"
#include "ifsfit/base/error.hpp"

namespace ifsfit {
namespace {

using Cells = std::vector<std::string>;

constexpr std::size_t kMaxColumns = kMaxMaps + 2;
constexpr int kMostLinesAbove = 1000;

std::size_t count_numbers(const Cells& cells) {
  return std::ranges::count_if(cells,
                               [](auto& cell) { return parse_typed_number(cell).has_value(); });
}

/// Without the empty cells at the end, and cut off beyond kMaxColumns. Blanks as the separator
/// count once, and the bars around a row of Markdown not at all.
Cells split_cells(std::string_view line, char separator) {
  if (separator == '|' && trimmed(line).starts_with('|')) line = trimmed(line).substr(1);
  if (separator == '&') line = line.substr(0, find_outside_quotes(line, "\\\\"));
  Cells cells;
  std::string cell;
  bool in_quotes = false;
  for (std::size_t at = 0; at <= line.size() && cells.size() <= kMaxColumns; ++at) {
    const bool parts =
        at < line.size() && (line[at] == separator || (separator == ' ' && line[at] == '\t'));
    if (at == line.size() || (parts && !in_quotes)) {
      if (separator != ' ' || !cell.empty()) cells.emplace_back(trimmed(cell));
      cell.clear();
    } else if (line[at] == '"') {
      in_quotes = !in_quotes;
    } else if (line[at] != '$') {  // LaTeX, also within Markdown
      cell += line[at] == '\n' ? ' ' : line[at];
    }
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

bool starts_comment(std::string_view text, char separator) {
  return text.starts_with('#') || text.starts_with("//") || text.starts_with('%') ||
         (separator != ';' && text.starts_with(';'));
}

/// A spreadsheet's errors, such as #DIV/0! and ####, start like comments.
bool is_comment(const Cells& cells, char separator) {
  const std::string& first = cells.front();
  const bool error = first.size() > 1 && first[0] == '#' && first.find(' ') == first.npos &&
                     (first[1] == '#' || (first[1] >= 'A' && first[1] <= 'Z'));
  return starts_comment(first, separator) && !(error && count_numbers(cells) >= kCoefficients - 1);
}

/// A line under Markdown's header, or LaTeX's \hline and \begin.
bool is_markup(std::string_view line, char separator) {
  if (separator == '&' && line.starts_with('\\') && line.find('&') == line.npos) return true;
  return line.find("--") != line.npos && line.find_first_not_of("-|:+ \t") == line.npos;
}

/// Up to a comment after a blank, but not a colour's code or a spreadsheet's error.
std::string_view before_comment(std::string_view line, char separator) {
  for (const std::string_view mark : {" # ", "\t# ", " //", " ;"}) {
    if (mark != " ;" || separator != ';') line = line.substr(0, find_outside_quotes(line, mark));
  }
  return line;
}

/// The separator that first gives a line `least` numbers. Commas may be decimal, so they yield.
std::optional<char> separator_for(std::string_view text, std::size_t least) {
  for (int tried = 0; !text.empty() && tried < kMostLinesAbove;) {
    const std::string_view line = trimmed(take_record(text));
    if (line.empty() || starts_comment(line, ';')) continue;
    ++tried;
    for (const char separator : {';', '\t', '|', '&', ' ', ','}) {
      if (starts_comment(line, separator)) continue;
      const Cells cells = split_cells(before_comment(line, separator), separator);
      const std::size_t numbers = count_numbers(cells);
      const bool comma_and_blank =
          separator == ' ' &&
          std::ranges::any_of(cells, [](const std::string& cell) { return cell.ends_with(','); });
      const bool is_row = numbers >= kCoefficients || numbers + 1 >= cells.size();
      if (numbers >= least && is_row && !comma_and_blank) return separator;
    }
  }
  return {};
}

/// Names are short, or usual ones. The words of a title are neither.
bool looks_like_header(const Cells& cells) {
  constexpr std::size_t kLongestName = 3;
  const auto names = std::ranges::count_if(cells, [](const std::string& cell) {
    return cell.size() <= kLongestName || is_column_name(cell) ||
           cell.find_first_of("0123456789_") != cell.npos;
  });
  return 3 * names > 2 * std::ssize(cells);
}

class DelimitedReader {
 public:
  DelimitedReader(char separator, Notes& notes) : separator_(separator), notes_(notes) {}

  void add_line(int number, std::string_view line) {
    look_for_stray_quotes(number, line);
    TableRow row{number, split_cells(line, separator_), std::exchange(after_gap_, true)};
    if (row.cells.empty() || is_markup(trimmed(line), separator_)) return;
    const bool has_quoted_name =
        trimmed(line).starts_with('"') && count_numbers(row.cells) >= kCoefficients;
    if (is_comment(row.cells, separator_) && !has_quoted_name) return add_comment(std::move(row));
    row.cells = split_cells(before_comment(line, separator_), separator_);
    if (row.cells.empty()) return;
    if (row.cells.size() > kMaxColumns) refuse_too_many_maps();
    if (is_words(row.cells)) return add_words(std::move(row), line);
    after_gap_ = false;
    require_one_decimal_mark(row);
    table_.add(std::move(row));
  }

  Table table() && {
    std::vector<TableRow>& rows = table_.rows;
    // Some programs write the number of maps first.
    if (rows.size() > 1 && rows.front().cells == Cells{std::to_string(rows.size() - 1)})
      rows.erase(rows.begin());
    if (!rows.empty()) settle_titles();
    return std::move(table_);
  }

 private:
  /// A quote that is no cell's, such as a ditto mark, would make a text of the numbers after it.
  void look_for_stray_quotes(int number, std::string_view record) {
    const auto is_map = [&](std::string_view part) {
      return count_numbers(split_cells(part, separator_)) >= kCoefficients;
    };
    const bool has_breaks = record.find('\n') != record.npos;
    if (!has_breaks && (starts_comment(trimmed(record), separator_) || is_map(record))) return;
    if (!has_breaks && std::ranges::count(record, '"') % 2 == 0) return;
    for (bool quoted = false; !record.empty(); quoted = !quoted) {
      for (std::string_view part = take_until(record, "\""); quoted && !part.empty();) {
        if (is_map(take_until(part, "\n")))
          refuse_row({number}, "a quote opens here, and takes in the numbers of a map");
      }
    }
  }

  /// A title may have a number, as "Table 2" has. A header over columns of maps may count them.
  bool is_words(const Cells& cells) const {
    const std::size_t numbers = count_numbers(cells);
    if (numbers == 0) return true;
    if (!table_.rows.empty() || !table_.header.cells.empty() || numbers == cells.size())
      return false;
    if (is_column_name(cells.front()) && numbers + 1 == cells.size()) return false;
    TableRow counting{.cells = {cells.front()}};
    while (counting.cells.size() < cells.size())
      counting.cells.push_back(std::to_string(counting.cells.size()));
    return cells == counting.cells || (2 * numbers <= cells.size() && numbers < 4);
  }

  /// NumPy writes its header as a comment.
  void add_comment(TableRow row) {
    if (row.cells.front().size() == 1 && separator_ == ' ') row.cells.erase(row.cells.begin());
    if (table_.rows.empty() && names_a_map(row.cells)) table_.header = std::move(row);
  }

  void add_words(TableRow row, std::string_view line) {
    if (!table_.rows.empty()) refuse_row(row, excerpt(line) + " is not a row of numbers");
    if (names_a_map(row.cells)) {
      table_.header = std::move(row);
    } else if (!line.starts_with("sep=")) {
      if (titles_.size() == kMostLinesAbove)
        refuse_row(row, "there is too much text above the table");
      titles_.push_back(std::move(row));
    }
  }

  /// A line with a word for each column may be a header of names that we do not know.
  void settle_titles() {
    const TableRow& first = table_.rows.front();
    for (const TableRow& title : titles_) {
      const std::size_t width = title.cells.size();
      const bool fits =
          width + 1 >= first.cells.size() && width <= first.cells.size() + 1 && width > 2;
      const bool heads_maps = is_column_name(first.cells.front());
      if (heads_maps && fits) continue;
      if (table_.header.cells.empty() && fits && &title == &titles_.back() &&
          (separator_ != ' ' || looks_like_header(title.cells))) {
        table_.header = title;
      } else if (fits || &title != &titles_.front() ||
                 (title.line > table_.header.line && table_.header.line > 0)) {
        notes_.push_back(fmt::format("line {} is taken for a title: {}", title.line,
                                     excerpt(joined(title.cells, " "))));
      }
    }
  }

  void require_one_decimal_mark(const TableRow& row) {
    for (const std::string& cell : row.cells) {
      if (!parse_typed_number(cell)) continue;
      points_ |= cell.find('.') != cell.npos;
      commas_ |= cell.find(',') != cell.npos;
      if (points_ && commas_)
        refuse_row(row, excerpt(cell) + " is unclear: the table has decimal points and commas");
    }
  }

  char separator_;
  Notes& notes_;
  Table table_;
  std::vector<TableRow> titles_;
  bool after_gap_ = true;
  bool points_ = false, commas_ = false;
};

}  // namespace

Table parse_delimited(std::string_view text, Notes& notes) {
  std::optional<char> separator = separator_for(text, kCoefficients);
  if (!separator) separator = separator_for(text, 2);
  if (!separator) throw InputError("no line holds the numbers a, b, c, d, e, f of a map");
  DelimitedReader reader(*separator, notes);
  for (int number = 1; !text.empty();) {
    const std::string_view record = take_record(text);
    reader.add_line(number, record);
    number += 1 + static_cast<int>(std::ranges::count(record, '\n'));
  }
  return std::move(reader).table();
}

bool has_semicolon_rows(std::string_view text) {
  while (!text.empty()) {
    const std::string_view line = trimmed(take_record(text));
    if (line.starts_with(';') || std::ranges::count(line, ';') < 5) continue;
    if (count_numbers(split_cells(line, ';')) >= kCoefficients) return true;
  }
  return false;
}

}  // namespace ifsfit
