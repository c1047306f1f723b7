#include "ifs/formats/columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "ifsfit/base/error.hpp"
#include "ifsfit/base/portable_math.hpp"

namespace ifsfit {
namespace {

/// What a column holds, by its name in the textbooks: a to f and p, or the scales r and s and the
/// angles theta and phi.
using Role = std::string_view;
using Spellings = std::vector<std::pair<Role, std::string_view>>;

const Spellings kColumnNames{
    {"a", " a a11 m11 "},
    {"b", " b a12 m12 "},
    {"c", " c a21 m21 "},
    {"d", " d a22 m22 "},
    {"e", " e tx dx b1 t1 a13 m13 bx shiftx offsetx translatex xshift xoffset "},
    {"f", " f ty dy b2 t2 a23 m23 by shifty offsety translatey yshift yoffset "},
    {"p", " p pi prob probs probability probabilities weight weights chance "},
    {"r", " r sx scale scalex xscale ratio "},
    {"s", " s sy scaley yscale "},
    {"theta", " theta \u03b8 angle rotation rot thetax anglex "},
    {"phi", " phi varphi psi \u03c6 \u03d5 \u03c8 thetay angley "},
    {"z", " a33 m33 tz dz b3 t3 "}};
/// In force where a name has the index 0.
const Spellings kNamesFromZero{{"a", " a00 m00 "},       {"b", " a01 m01 "},
                               {"c", " a10 m10 "},       {"d", " a11 m11 "},
                               {"e", " b0 t0 a02 m02 "}, {"f", " b1 t1 a12 m12 "}};
/// These may mean something else, and count only where no clearer name has their role.
const Spellings kVagueNames{{"e", " h x x0 "}, {"f", " k y y0 "}, {"p", " w "}};

/// In lower case, without a unit in brackets, and without the marks of LaTeX and Markdown.
std::string bare_name(const std::string& name) {
  std::string bare = lower_case(name.substr(0, name.find_first_of("([")));
  std::erase_if(bare, [](char letter) {
    return std::string_view(" _-.:=#$\\{}*`'\"%").find(letter) != std::string_view::npos;
  });
  for (const std::string_view unit : {"degrees", "radians", "deg", "rad", "\u00b0"}) {
    if (bare.ends_with(unit)) bare.resize(bare.size() - unit.size());
  }
  return bare.starts_with("prob") || bare.starts_with("cum") ? "p" : bare;
}

std::optional<Role> role_in(const Spellings& spellings, const std::string& name) {
  const std::string word = bare_name(name);
  for (const auto& [role, words] : spellings) {
    if (is_among(words, word)) return role;
  }
  return {};
}

using Columns = std::map<Role, std::size_t>;

Columns columns_named(const std::vector<std::string>& names) {
  const bool from_zero = std::ranges::any_of(
      names, [](const std::string& name) { return role_in(kNamesFromZero, name) == "a"; });
  Columns columns;
  for (std::size_t i = 0; i < names.size(); ++i) {
    std::optional<Role> role = from_zero ? role_in(kNamesFromZero, names[i]) : std::nullopt;
    if (!role) role = role_in(kColumnNames, names[i]);
    if (!role || columns.try_emplace(*role, i).second) continue;
    // Beside a column with the role's own name, others are mere additions.
    if (bare_name(names[i]) != *role && bare_name(names[columns[*role]]) == *role) continue;
    if (bare_name(names[i]) == *role && bare_name(names[columns[*role]]) != *role) {
      columns[*role] = i;
      continue;
    }
    throw InputError(fmt::format("the header has two columns {}", *role));
  }
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (const std::optional<Role> role = role_in(kVagueNames, names[i]))
      columns.try_emplace(*role, i);
  }
  return columns;
}

bool has_roles(const Columns& columns, std::initializer_list<Role> roles) {
  return std::ranges::all_of(roles, [&](Role role) { return columns.contains(role); });
}

bool has_matrix(const Columns& columns) {
  return has_roles(columns, {"a", "b", "c", "d", "e", "f"});
}

bool has_angles(const Columns& columns) {
  return has_roles(columns, {"theta", "e", "f"}) &&
         (columns.contains("r") || columns.contains("s"));
}

/// The degrees in the unit that a column's name gives; 0 if it gives none.
double named_unit(const Table& table, const Columns& columns, Role role) {
  if (!columns.contains(role)) return 0;
  const std::string name = lower_case(table.header.cells[columns.at(role)]);
  const auto has = [&](const char* word) { return name.find(word) != name.npos; };
  if (has("rad") && !has("grad")) return 180 / std::numbers::pi;
  if (has("deg") || has("\u00b0") || has("\\circ")) return 1;
  if (has("(") || has("["))
    refuse_row(table.header, "the unit of " + excerpt(name) + " is neither deg nor rad");
  return 0;
}

/// An angle is in the unit that its name gives, or else the other angle's, or else in degrees.
/// Small fractional ones may be either.
double degrees_per_unit(const Table& table, const Columns& columns, Role angle) {
  for (const Role role : std::initializer_list<Role>{angle, "theta", "phi"}) {
    if (const double unit = named_unit(table, columns, role); unit > 0) return unit;
  }
  bool small = true, fractional = false;
  for (const Role role : {"theta", "phi"}) {
    if (!columns.contains(role)) continue;
    for (const TableRow& row : table.rows) {
      const double value = number_in_cell(row, columns.at(role));
      small &= std::abs(value) < 2 * std::numbers::pi + 0.01;
      fractional |= value != std::floor(value);
    }
  }
  if (small && fractional) {
    refuse_row(table.header,
               "the angles may be in degrees or in radians; name their columns as "
               "in theta(deg) or theta(rad)");
  }
  return 1;
}

/// The cosine and the sine, exact at right angles.
Point direction(double degrees) {
  const double turn = std::fmod(degrees, 360), radians = turn * std::numbers::pi / 180;
  const Point unit{portable::cos(radians), portable::sin(radians)};
  return std::fmod(turn, 90) == 0 ? Point{std::round(unit.x), std::round(unit.y)} : unit;
}

/// Keeps only the columns that are read, and says which other numbers there are.
void drop_unused(Columns& columns, const Table& table, Notes& notes) {
  const std::vector<std::string>& names = table.header.cells;
  const bool matrix = has_matrix(columns);
  std::erase_if(columns, [&](const auto& column) {
    const auto& [role, index] = column;
    if (role == "p") return bare_name(names[index]) == "w" && counts_rows(table, index);
    if (role == "e" || role == "f") return false;
    return matrix != (role == "a" || role == "b" || role == "c" || role == "d");
  });
  for (std::size_t i = 0; i < names.size(); ++i) {
    const bool used =
        std::ranges::any_of(columns, [&](const auto& one) { return one.second == i; });
    const std::vector<std::string>& first = table.rows.front().cells;
    if (!used && i < first.size() && parse_typed_number(first[i]) && !counts_rows(table, i))
      notes.push_back("the column " + excerpt(names[i]) + " is not read");
  }
}

bool names_third_dimension(const std::vector<std::string>& names, const Columns& columns) {
  const auto has = [&](const char* name) { return std::ranges::count(names, name, bare_name) > 0; };
  return columns.contains("z") || (has("g") && has("h") && has("i"));
}

}  // namespace

bool is_column_name(const std::string& name) {
  return role_in(kColumnNames, name) || role_in(kNamesFromZero, name) || role_in(kVagueNames, name);
}

bool is_probability_name(const std::string& name) { return role_in(kColumnNames, name) == "p"; }

bool names_a_map(const std::vector<std::string>& names) {
  const Columns columns = columns_named(names);
  return has_matrix(columns) || has_angles(columns);
}

Code code_of_named_columns(const Table& table, Notes& notes) {
  const std::vector<std::string>& names = table.header.cells;
  Columns columns = columns_named(names);
  if (names_third_dimension(names, columns))
    refuse_row(table.header, "these are the columns of a 3D code; only 2D codes are read");
  if (!has_matrix(columns) && !has_angles(columns)) {
    refuse_row(table.header,
               "a header must name the columns a, b, c, d, e, f, or r, s, theta, phi, "
               "e, f, and optionally p; this one has " +
                   excerpt(joined(names, " ")));
  }
  drop_unused(columns, table, notes);
  const double theta_unit = has_matrix(columns) ? 1 : degrees_per_unit(table, columns, "theta");
  const double phi_unit = has_matrix(columns) ? 1 : degrees_per_unit(table, columns, "phi");
  std::size_t last_column = 0;
  for (const auto& [role, column] : columns) last_column = std::max(last_column, column);
  std::vector<double> numbers;
  for (const TableRow& row : table.rows) {
    if (row.cells.size() > names.size() || row.cells.size() <= last_column)
      refuse_row(row,
                 fmt::format("there are {} columns, but {} above", row.cells.size(), names.size()));
    const auto get = [&](Role role, Role otherwise = "") {
      return number_in_cell(row, columns.at(columns.contains(role) ? role : otherwise));
    };
    if (has_matrix(columns)) {
      numbers.insert(numbers.end(), {get("a"), get("b"), get("c"), get("d")});
    } else {
      const double r = get("r", "s"), s = get("s", "r");
      const Point across = direction(theta_unit * get("theta")),
                  up = direction(phi_unit * get("phi", "theta"));
      // Adding 0 turns -0 into 0.
      numbers.insert(numbers.end(),
                     {r * across.x + 0, 0 - s * up.y, r * across.y + 0, s * up.x + 0});
    }
    numbers.insert(numbers.end(), {get("e"), get("f")});
    if (columns.contains("p")) numbers.push_back(get("p"));
  }
  Code code = code_of_rows(numbers, kCoefficients + columns.count("p"));
  if (columns.contains("p") && lower_case(names[columns.at("p")]).find("cum") != std::string::npos)
    take_apart_cumulative(code, notes);
  return code;
}

bool counts_rows(const Table& table, std::size_t column) {
  const auto number = [&](std::size_t row) {
    const std::vector<std::string>& cells = table.rows[row].cells;
    return column < cells.size() ? parse_number(cells[column]).value_or(-1) : -1;
  };
  if (number(0) != 0 && number(0) != 1) return false;
  for (std::size_t row = 1; row < table.rows.size(); ++row) {
    if (number(row) != number(row - 1) + 1) return false;
  }
  return true;
}

double number_in_cell(const TableRow& row, std::size_t column) {
  if (column >= row.cells.size()) refuse_row(row, fmt::format("column {} is missing", column + 1));
  const std::optional<double> value = parse_typed_number(row.cells[column]);
  if (!value) refuse_row(row, excerpt(row.cells[column]) + " is not a number");
  return *value;
}

void refuse_row(const TableRow& row, const std::string& cause) {
  throw InputError(row.line > 0 ? fmt::format("line {}: {}", row.line, cause) : cause);
}

}  // namespace ifsfit
