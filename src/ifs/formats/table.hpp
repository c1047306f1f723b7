#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "ifs/formats/rows.hpp"

// Most of what people paste is a table in some disguise. Each disguise has a function that takes it
// off, and code_of_table alone decides what the cells mean. All throw InputError.

namespace ifsfit {

struct TableRow {
  int line = 0;  ///< 0 if the file has no lines.
  std::vector<std::string> cells;
  bool starts_block = false;  ///< After a blank line, or first in its brackets.
};

struct Table {
  TableRow header;  ///< Without cells if there is none.
  std::vector<TableRow> rows;

  /// Throws InputError if there are more rows than any code has.
  void add(TableRow row);
};

/// Lines of cells, parted by commas, semicolons, tabs, bars, ampersands or blanks.
Table parse_delimited(std::string_view text, Notes& notes);
/// Nested brackets, as in JSON, Python, C and MATLAB.
Table parse_bracketed(std::string_view text, Notes& notes);
Table parse_npy_table(std::string_view bytes);

/// Whether a line is a row of numbers between semicolons, which Fractint would take for a comment.
bool has_semicolon_rows(std::string_view text);
/// Whether brackets open before numbers, as they would in a program.
bool has_bracketed_numbers(std::string_view text);

/// One map a row, one a column, or matrices of 2 x 3 or 3 x 3 below each other. The code has no
/// canvas.
Code code_of_table(Table table, Notes& notes);

/// As FractalDB has it: seven columns and no header.
std::string to_code_csv(const Code& code);

}  // namespace ifsfit
