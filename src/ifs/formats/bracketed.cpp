#include <fmt/format.h>

#include <algorithm>

#include "ifs/formats/columns.hpp"
#include "ifs/formats/literal.hpp"
#include "ifsfit/base/error.hpp"

namespace ifsfit {
namespace {

using Words = std::vector<std::string>;

Words words_in(const Literal& value) {
  if (!value.is_list) return {value.word};
  Words words;
  for (const Literal& item : value.items)
    std::ranges::move(words_in(item), std::back_inserter(words));
  return words;
}

bool is_flat(const Literal& value) { return std::ranges::none_of(value.items, &Literal::is_list); }

/// Without named words that are no numbers, as dtype=float, and without brackets around one list.
Literal simplified(Literal value, Notes& notes) {
  constexpr std::string_view kIdle = " dtype name title label id comment description color colour ";
  std::erase_if(value.items, [&](const Literal& item) {
    if (item.name.empty() || has_number(item) || (!item.is_list && is_column_name(item.name)))
      return false;
    if (!is_among(kIdle, lower_case(item.name)))
      notes.push_back(fmt::format("line {}: {} is not read", item.line, excerpt(item.name)));
    return true;
  });
  for (Literal& item : value.items) item = simplified(std::move(item), notes);
  if (value.items.size() != 1 || !value.items.front().is_list) return value;
  Literal inner = std::move(value.items.front());
  if (!value.name.empty()) inner.name = value.name;
  return inner;
}

/// The names of the numbers in one part of a map, by the part's shape and then by its own name.
Words names_for(const Literal& part) {
  const std::size_t count = words_in(part).size();
  if (!part.is_list) return {part.name.empty() ? "p" : part.name};
  const std::string name = lower_case(part.name);
  if (name.starts_with("scal") && count == 2) return {"r", "s"};
  if (count == 2) return {"e", "f"};
  if (count == 4) return {"a", "b", "c", "d"};
  if (count == kCoefficients && !is_flat(part) && part.items.size() == 2)
    return {"a", "b", "e", "c", "d", "f"};
  if (count == kCoefficients && is_flat(part)) return {"a", "b", "c", "d", "e", "f"};
  return Words(count, part.name);
}

/// A map given in parts: {"a": 0.5, ...}, or a matrix, a shift and a probability.
void add_map_of_parts(Table& table, const std::vector<Literal>& parts, int line) {
  std::vector<std::pair<std::string, std::string>> cells;
  for (const Literal& part : parts) {
    const Words names = names_for(part), words = words_in(part);
    for (std::size_t i = 0; i < words.size(); ++i) cells.emplace_back(names[i], words[i]);
  }
  std::ranges::stable_sort(cells, {}, [](const auto& cell) { return cell.first; });
  TableRow header{.line = line}, row{.line = line};
  for (auto& [name, word] : cells) {
    header.cells.push_back(name);
    row.cells.push_back(word);
  }
  if (table.rows.empty()) table.header = header;
  if (table.header.cells != header.cells)
    refuse_row(row, "this map has other parts than the first");
  table.add(std::move(row));
}

/// One entry of a list of maps: a row of numbers, a matrix, or parts.
void add_entry(Table& table, const Literal& entry) {
  const bool named =
      std::ranges::any_of(entry.items, [](const Literal& item) { return !item.name.empty(); });
  const bool is_matrix = std::ranges::all_of(
      entry.items, [](const Literal& row) { return row.items.size() >= 3 && is_flat(row); });
  if (!named && is_flat(entry)) {
    TableRow row{entry.line, words_in(entry)};
    if (row.cells.empty()) refuse_row(row, "these brackets are empty");
    if (table.rows.empty() && !has_number(entry)) {
      table.header = std::move(row);
    } else {
      table.add(std::move(row));
    }
  } else if (!named && is_matrix) {
    if (entry.items.front().items.size() == 4)
      refuse_row({entry.line}, "this is the matrix of a 3D map; only 2D codes are read");
    for (const Literal& row : entry.items)
      table.add({row.line, words_in(row), &row == &entry.items.front()});
  } else {
    add_map_of_parts(table, entry.items, entry.line);
  }
}

/// Lists that each have an entry for every map: matrices, shifts, probabilities, or single numbers.
bool are_side_by_side(const std::vector<Literal>& lists) {
  const auto is_part = [&](const Literal& list) {
    return list.items.size() == lists.front().items.size() &&
           (!is_flat(list) || is_column_name(list.name));
  };
  const auto size_of_entry = [](const Literal& list) {
    return words_in(list.items.front()).size();
  };
  if (lists.size() < 2 || !std::ranges::all_of(lists, is_part)) return false;
  // Variables of one matrix each are alike, and have rows of three.
  return std::ranges::any_of(lists, [&](const Literal& list) { return size_of_entry(list) < 3; });
}

Table table_of_lists(std::vector<Literal> lists, Notes& notes) {
  std::erase_if(lists, [&](const Literal& list) {
    if (list.is_list && has_number(list)) return false;
    notes.push_back(
        fmt::format("line {} is not read: {}", list.line,
                    excerpt(list.name.empty() ? joined(words_in(list), " ") : list.name)));
    return true;
  });
  if (lists.empty()) throw InputError("no brackets hold the numbers of a map");
  Table table;
  if (are_side_by_side(lists)) {
    for (std::size_t map = 0; map < lists.front().items.size(); ++map) {
      std::vector<Literal> parts;
      for (const Literal& list : lists) parts.emplace_back(list.items[map]).name = list.name;
      add_map_of_parts(table, parts, parts.front().line);
    }
    return table;
  }
  if (lists.size() > 1) {
    const auto is_one_map = [](const Literal& list) {
      return is_flat(list) || words_in(list).size() <= 9;
    };
    if (!std::ranges::all_of(lists, is_one_map))
      refuse_row({lists[1].line},
                 "this is a second list, and it is unclear how it belongs to the first");
    for (const Literal& list : lists) add_entry(table, list);
    return table;
  }
  const Literal& only = lists.front();
  const auto is_named = [](const Literal& item) { return !item.name.empty(); };
  if (is_flat(only)) {
    add_entry(table, only);
  } else if (std::ranges::all_of(only.items, is_named)) {
    return table_of_lists(only.items, notes);  // an object, whose members are like variables
  } else {
    for (const Literal& entry : only.items) {
      if (!entry.is_list)
        refuse_row({entry.line}, excerpt(entry.word) + " stands between the maps");
      add_entry(table, entry);
    }
  }
  return table;
}

}  // namespace

Table parse_bracketed(std::string_view text, Notes& notes) {
  std::vector<Literal> lists = parse_literals(text, notes);
  for (Literal& list : lists) list = simplified(std::move(list), notes);
  return table_of_lists(std::move(lists), notes);
}

bool has_bracketed_numbers(std::string_view text) {
  constexpr int kLeastDigits = 6;
  int depth = 0, digits = 0;
  for (const char letter : text) {
    depth += int{letter == '[' || letter == '{' || letter == '('};
    depth -= int{depth > 0 && (letter == ']' || letter == '}' || letter == ')')};
    digits += int{depth > 0 && letter >= '0' && letter <= '9'};
  }
  return digits >= kLeastDigits;
}

}  // namespace ifsfit
