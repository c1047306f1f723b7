#include "ifs/formats/table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "base/npy.hpp"
#include "ifs/formats/columns.hpp"
#include "ifs/limits.hpp"
#include "ifsfit/base/error.hpp"

namespace ifsfit {
namespace {

constexpr std::size_t kMatrixWidth = 3;

bool is_row_of_map(std::size_t numbers) {
  return numbers == kCoefficients || numbers == kCoefficients + 1;
}

bool starts_with_word(const TableRow& row) { return !parse_typed_number(row.cells.front()); }

/// The first row that is as wide as a map gives the width, or else the very first.
std::size_t common_width(const Table& table) {
  const auto map = std::ranges::find_if(
      table.rows, [](const TableRow& row) { return is_row_of_map(row.cells.size()); });
  const std::size_t width = (map == table.rows.end() ? table.rows.front() : *map).cells.size();
  for (const TableRow& row : table.rows) {
    if (row.cells.size() != width)
      refuse_row(
          row, fmt::format("there are {} columns, but {} in other rows", row.cells.size(), width));
  }
  return width;
}

Table transposed(const Table& table) {
  Table turned;
  turned.rows.resize(common_width(table));
  for (const TableRow& row : table.rows) {
    for (std::size_t i = 0; i < row.cells.size(); ++i) {
      if (i > 0) number_in_cell(row, i);  // refused here, where its line is known
      turned.rows[i].cells.push_back(row.cells[i]);
    }
  }
  return turned;
}

void drop_first_column(Table& table) {
  for (TableRow& row : table.rows) row.cells.erase(row.cells.begin());
}

std::vector<double> all_numbers(const Table& table) {
  std::vector<double> numbers;
  for (const TableRow& row : table.rows) {
    for (std::size_t i = 0; i < row.cells.size(); ++i) numbers.push_back(number_in_cell(row, i));
  }
  return numbers;
}

/// The numbers of matrices [a b e; c d f] or [a b e; c d f; 0 0 1], one after the other.
Code code_of_matrices(std::span<const double> numbers, std::size_t each) {
  std::vector<double> rows;
  for (auto m = numbers; m.size() >= each; m = m.subspan(each))
    rows.insert(rows.end(), {m[0], m[1], m[3], m[4], m[2], m[5]});
  return code_of_rows(rows, kCoefficients);
}

bool are_homogeneous_matrices(std::span<const double> numbers) {
  constexpr std::size_t kEach = kMatrixWidth * kMatrixWidth;
  // Whole numbers alone are no contraction, but decimal commas among the commas that part cells.
  if (numbers.size() % kEach != 0 ||
      std::ranges::all_of(numbers, [](double number) { return number == std::floor(number); }))
    return false;
  for (auto m = numbers; !m.empty(); m = m.subspan(kEach)) {
    if (m[6] != 0 || m[7] != 0 || m[8] != 1) return false;
  }
  return true;
}

/// Whether blank lines or brackets part the rows into blocks of so many.
bool comes_in_blocks(const Table& table, std::size_t height) {
  for (std::size_t row = 1; row < table.rows.size(); ++row) {
    if (table.rows[row].starts_block != (row % height == 0)) return false;
  }
  return table.rows.size() % height == 0;
}

/// Matrices [a c 0; b d 0; e f 1], which multiply a row vector from the right.
Code code_of_row_vector_matrices(std::vector<double> numbers, Notes& notes) {
  for (std::span m = numbers; !m.empty(); m = m.subspan(kMatrixWidth * kMatrixWidth)) {
    for (const auto& [above, below] : {std::pair{1, 3}, {2, 6}, {5, 7}})
      std::swap(m[above], m[below]);
  }
  if (!are_homogeneous_matrices(numbers))
    throw InputError("a matrix of 3 x 3 needs 0 0 1 as its last row or its last column");
  notes.emplace_back(
      "the matrices end in a column 0 0 1, so they are read as [a c 0; b d 0; e f 1]");
  return code_of_matrices(numbers, kMatrixWidth * kMatrixWidth);
}

bool is_plausible(const Code& code) {
  try {
    require_drawable(code);
  } catch (const InputError&) {
    return false;
  }
  return !is_all_singular(code);
}

/// A last row that is labelled as a total, or has the sums of only some columns. A whole row of
/// sums may be a map, and is judged once the code is read.
bool ends_in_totals(const Table& table) {
  if (table.rows.size() < 3) return false;
  const std::vector<std::string>& last = table.rows.back().cells;
  const auto is_label = [](const std::string& cell) {
    std::string word = lower_case(cell);
    std::erase_if(word, [](char letter) { return letter == '*' || letter == ':'; });
    return is_among(" total totals sum sums \u03a3 \u2211 ", word) || word.ends_with(" total");
  };
  if (std::ranges::any_of(last, is_label)) return true;
  if (std::ranges::count(last, "") == 0) return false;
  const auto above = std::span(table.rows).first(table.rows.size() - 1);
  std::size_t totals = 0;
  for (std::size_t column = 0; column < last.size(); ++column) {
    const std::optional<double> total = parse_typed_number(last[column]);
    if (!total) continue;
    double sum = 0;
    for (const TableRow& row : above)
      sum += column < row.cells.size() ? parse_typed_number(row.cells[column]).value_or(0) : 0;
    if (!is_total_of(*total, sum, above.size())) return false;
    ++totals;
  }
  return totals > 0 && totals < kCoefficients;
}

Code code_of_columns(const Table& table) {
  return code_of_rows(all_numbers(transposed(table)), table.rows.size());
}

/// Rows of three numbers are matrices below each other, or three maps side by side.
Code code_of_triples(const Table& table, Notes& notes) {
  constexpr const char* kStacked =
      "the rows are read as matrices [a b e; c d f], one below the other";
  constexpr const char* kSideBySide = "each column is read as a map, from a at the top";
  const std::vector<double> numbers = all_numbers(table);
  if (are_homogeneous_matrices(numbers)) return code_of_matrices(numbers, 9);
  if (comes_in_blocks(table, kMatrixWidth)) return code_of_row_vector_matrices(numbers, notes);
  Code stacked = code_of_matrices(numbers, kCoefficients);
  if (comes_in_blocks(table, 2)) return stacked;
  const bool may_be_stacked = table.rows.size() % 2 == 0;
  if (!is_row_of_map(table.rows.size())) {
    if (!may_be_stacked) refuse_row(table.rows.back(), "a matrix of 2 x 3 lacks its second row");
    notes.emplace_back(kStacked);
    return stacked;
  }
  Code side_by_side = code_of_columns(table);
  if (may_be_stacked && is_plausible(stacked) == is_plausible(side_by_side)) {
    throw InputError(
        "six rows of three may be three matrices of 2 x 3, or one map to a column; put "
        "a blank line after each matrix, or start the rows with a, b, c, d, e, f");
  }
  const bool is_stacked = may_be_stacked && is_plausible(stacked);
  notes.emplace_back(is_stacked ? kStacked : kSideBySide);
  return is_stacked ? stacked : side_by_side;
}

Code code_of_bare_numbers(Table table, Notes& notes) {
  constexpr std::size_t kSolidMap = 12;
  if (std::ranges::all_of(table.rows,
                          [](const TableRow& row) {
                            return starts_with_word(row) && is_row_of_map(row.cells.size() - 1);
                          }) &&
      table.rows.size() > 1) {
    drop_first_column(table);  // the maps' names
  }
  std::size_t width = common_width(table);
  // A first column 1, 2, 3 cannot be the a of maps that contract.
  const std::size_t least_counted = width == kCoefficients + 1 ? 3 : 2;
  if (is_row_of_map(width - 1) && table.rows.size() >= least_counted && counts_rows(table, 0)) {
    notes.emplace_back("the first column is taken to count the maps");
    drop_first_column(table);
    --width;
  }
  if (is_row_of_map(width)) return code_of_rows(all_numbers(table), width);
  if (width == kMatrixWidth) return code_of_triples(table, notes);
  if (width == kMatrixWidth * kMatrixWidth && are_homogeneous_matrices(all_numbers(table)))
    return code_of_matrices(all_numbers(table), width);
  if (width == kSolidMap || width == kSolidMap + 1) {
    refuse_row(table.rows.front(),
               fmt::format("{} numbers make a 3D map; only 2D codes are read", width));
  }
  if (!is_row_of_map(table.rows.size()) ||
      std::ranges::any_of(table.rows.begin() + 1, table.rows.end(), &TableRow::starts_block))
    refuse_row(table.rows.front(),
               fmt::format("a map needs 6 or 7 numbers, but there are {}", width));
  notes.emplace_back("each column is read as a map, from a at the top");
  return code_of_columns(table);
}

}  // namespace

void Table::add(TableRow row) {
  if (rows.size() == kMatrixWidth * kMaxMaps) refuse_too_many_maps();
  rows.push_back(std::move(row));
}

Code code_of_table(Table table, Notes& notes) {
  if (table.rows.empty()) throw InputError("the table has no maps");
  if (ends_in_totals(table)) refuse_row(table.rows.back(), "this is a row of totals; delete it");
  std::vector<std::string> labels;
  for (const TableRow& row : table.rows) labels.push_back(row.cells.front());
  if (std::ranges::all_of(table.rows, starts_with_word) && !names_a_map(table.header.cells) &&
      std::ranges::count_if(labels, is_column_name) >= 4 && names_a_map(labels)) {
    table = transposed(table);  // one map to a column; a header only names the maps
    table.header = std::move(table.rows.front());
    table.rows.erase(table.rows.begin());
    if (table.rows.empty()) throw InputError("the table has no maps");
  }
  if (table.header.cells.empty()) return code_of_bare_numbers(std::move(table), notes);
  // R and pandas give the column of row names no name.
  if (table.rows.front().cells.size() == table.header.cells.size() + 1 &&
      (starts_with_word(table.rows.front()) || (table.rows.size() > 1 && counts_rows(table, 0)))) {
    table.header.cells.insert(table.header.cells.begin(), "");
  }
  return code_of_named_columns(table, notes);
}

Table parse_npy_table(std::string_view bytes) {
  const NpyArray array(bytes);
  const std::vector<std::size_t>& shape = array.shape();
  if (shape.empty() || shape.size() > 3 ||
      (shape.size() == 3 && (shape[2] != kMatrixWidth || shape[1] < 2 || shape[1] > 3))) {
    throw InputError(
        fmt::format("a code's array is N x 6, N x 7, N x 2 x 3 or N x 3 x 3, but this "
                    "one is ({})",
                    fmt::join(shape, ", ")));
  }
  if (array.size() > kMatrixWidth * kMatrixWidth * kMaxMaps) refuse_too_many_maps();
  Table table;
  for (std::size_t at = 0; at < array.size(); ++at) {
    if (at % shape.back() == 0)
      table.add({.starts_block = shape.size() == 3 && table.rows.size() % shape[1] == 0});
    table.rows.back().cells.push_back(fmt::format("{}", array[at]));
  }
  return table;
}

std::string to_code_csv(const Code& code) {
  std::string text;
  for (const auto& [w, probability, color] : with_unit_probability(code).maps) {
    text += fmt::format("{},{},{},{},{},{},{}\n", w.a, w.b, w.c, w.d, w.e, w.f, probability);
  }
  return text;
}

}  // namespace ifsfit
