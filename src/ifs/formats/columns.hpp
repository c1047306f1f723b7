#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ifs/formats/table.hpp"

namespace ifsfit {

/// Whether it is one of the usual names of a code's numbers, such as a, a11, tx, theta or weight.
bool is_column_name(const std::string& name);
bool is_probability_name(const std::string& name);
/// Whether these names say where all six numbers of a map are.
bool names_a_map(const std::vector<std::string>& names);

/// The code of a table with a header and one map a row. Throws InputError.
Code code_of_named_columns(const Table& table, Notes& notes);

/// Whether the column only counts the rows, from 0 or from 1.
bool counts_rows(const Table& table, std::size_t column);

/// Throws InputError, with the line, for a cell that is no number.
double number_in_cell(const TableRow& row, std::size_t column);
[[noreturn]] void refuse_row(const TableRow& row, const std::string& cause);

}  // namespace ifsfit
