#include "ifs/formats/code_csv.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "base/text.hpp"
#include "ifs/formats/rows.hpp"
#include "ifsfit/base/error.hpp"

namespace ifsfit {
namespace {

using Cells = std::vector<std::string>;

constexpr std::size_t kMaxColumns = 256;

std::string cleaned(std::string_view cell) { return std::string(trimmed(cell)); }

std::size_t count_numbers(const Cells& cells) {
  return std::ranges::count_if(cells,
                               [](auto& cell) { return parse_typed_number(cell).has_value(); });
}

/// A spreadsheet's errors, such as #DIV/0! and ####, start like comments.
bool is_comment(const Cells& cells) {
  const std::string& first = cells.front();
  const bool error = first.size() > 1 && first.find(' ') == first.npos &&
                     (first[1] == '#' || (first[1] >= 'A' && first[1] <= 'Z'));
  return first.starts_with('#') && !(error && count_numbers(cells) >= kCoefficients - 1);
}

/// Without the empty cells at the end. Blanks as the separator count once.
Cells split_cells(std::string_view line, char separator) {
  Cells cells;
  std::string cell;
  bool in_quotes = false;
  for (std::size_t at = 0; at <= line.size() && cells.size() < kMaxColumns; ++at) {
    if (at == line.size() || (line[at] == separator && !in_quotes)) {
      if (separator != ' ' || !cell.empty()) cells.push_back(cleaned(cell));
      cell.clear();
    } else if (line[at] == '"') {
      in_quotes = !in_quotes;
    } else {
      cell += line[at];
    }
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

/// The separator that first gives a line the numbers of a map. Commas may be decimal, so they
/// yield.
char find_separator(std::string_view text) {
  constexpr int kMostLinesAbove = 1000;
  for (int tried = 0; !text.empty() && tried < kMostLinesAbove;) {
    const std::string_view line = trimmed(take_until(text, "\n"));
    if (line.empty() || line.starts_with('#')) continue;
    ++tried;
    for (const char separator : {';', '\t', '|', ' ', ','}) {
      const Cells cells = split_cells(line, separator);
      const bool comma_and_blank =
          std::ranges::any_of(cells, [](const std::string& cell) { return cell.ends_with(','); });
      if (count_numbers(cells) >= kCoefficients && !comma_and_blank) return separator;
    }
  }
  throw InputError("no line holds the numbers a, b, c, d, e, f of a map");
}

/// The columns of a to f, and of p if it is there. Empty if this is no header.
std::vector<std::size_t> named_columns(Cells names) {
  for (std::string& name : names) {
    name = lower_case(cleaned(name.starts_with('#') ? name.substr(1) : name));
    if (name.starts_with("prob") || name == "weight") name = "p";
  }
  std::vector<std::size_t> columns;
  for (const char* name : {"a", "b", "c", "d", "e", "f", "p"}) {
    const auto count = std::ranges::count(names, name);
    if (count == 0) break;
    if (count > 1) throw InputError(fmt::format("the header has two columns {}", name));
    columns.push_back(std::ranges::find(names, name) - names.begin());
  }
  return columns.size() < kCoefficients ? std::vector<std::size_t>() : columns;
}

class Table {
 public:
  void add_line(std::string_view line, char separator) {
    const Cells cells = split_cells(line, separator);
    if (cells.empty()) return;
    if (count_numbers(cells) == 0 || is_comment(cells)) return add_words(cells, line);
    if (columns_.empty()) {
      if (cells.size() < 3 && count_numbers(cells) < cells.size())
        return;  // a title, such as "Table 2"
      if (cells.size() != kCoefficients && cells.size() != kCoefficients + 1) {
        throw InputError(fmt::format("a map needs 6 or 7 numbers, but there are {}", cells.size()));
      }
      columns_.resize(cells.size());
      std::iota(columns_.begin(), columns_.end(), 0);
      width_ = cells.size();
    }
    if (cells.size() > width_ || cells.size() <= std::ranges::max(columns_)) {
      throw InputError(fmt::format("there are {} columns, but {} above", cells.size(), width_));
    }
    for (const std::size_t column : columns_) add_number(cells[column]);
  }

  Code code() const {
    if (numbers_.empty()) throw InputError("the table has no maps");
    return code_of_rows(numbers_, columns_.size());
  }

 private:
  void add_words(Cells cells, std::string_view line) {
    const bool comment = is_comment(cells);
    if (comment && cells.front() == "#" && line.find_first_of(",;\t|") == line.npos) {
      cells.erase(cells.begin());  // NumPy's "# a b c"
    }
    std::vector<std::size_t> named = named_columns(cells);
    if (numbers_.empty() && !named.empty()) {
      columns_ = std::move(named);
      width_ = cells.size();
    } else if (!comment && !numbers_.empty()) {
      throw InputError(excerpt(line) + " is not a row of numbers");
    } else if (!comment && cells.size() >= kCoefficients &&
               line.find_first_of(",;\t|") != line.npos) {
      throw InputError("a header must name the columns a, b, c, d, e, f and optionally p");
    }
  }

  void add_number(const std::string& cell) {
    const std::optional<double> value = parse_typed_number(cell);
    if (!value) throw InputError(excerpt(cell) + " is not a number");
    points_ |= cell.find('.') != cell.npos;
    commas_ |= cell.find(',') != cell.npos;
    if (points_ && commas_) {
      throw InputError(excerpt(cell) + " is unclear: the table has decimal points and commas");
    }
    numbers_.push_back(*value);
    require_few_numbers(numbers_.size());
  }

  std::vector<std::size_t> columns_;
  std::size_t width_ = 0;
  std::vector<double> numbers_;
  bool points_ = false, commas_ = false;
};

}  // namespace

Code parse_code_csv(std::string_view text) {
  const char separator = find_separator(text);
  Table table;
  for (int number = 1; !text.empty(); ++number) {
    try {
      table.add_line(take_until(text, "\n"), separator);
    } catch (const InputError& error) {
      throw InputError(fmt::format("line {}: {}", number, error.what()));
    }
  }
  return table.code();
}

bool has_semicolon_rows(std::string_view text) {
  while (!text.empty()) {
    const std::string_view line = trimmed(take_until(text, "\n"));
    if (line.starts_with(';') || std::ranges::count(line, ';') < 5) continue;
    if (count_numbers(split_cells(line, ';')) >= kCoefficients) return true;
  }
  return false;
}

std::string to_code_csv(const Code& code) {
  std::string text;
  for (const auto& [w, probability, color] : with_unit_probability(code).maps) {
    text += fmt::format("{},{},{},{},{},{},{}\n", w.a, w.b, w.c, w.d, w.e, w.f, probability);
  }
  return text;
}

}  // namespace ifsfit
