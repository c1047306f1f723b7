#include "ifs/formats/literal.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "ifs/limits.hpp"
#include "ifsfit/base/error.hpp"

namespace ifsfit {
namespace {

constexpr std::string_view kOpeners = "[{(", kClosers = "]})";

/// The name of the function that these words call, in lower case and without its module.
std::string called_name(const std::string& words) {
  return lower_case(words.substr(words.find_last_of(".:= ") + 1));
}

/// Whether the words before a bracket leave its numbers as they are, as np.array and c do.
bool only_wraps(const std::string& words) {
  constexpr std::string_view kWrappers =
      " array asarray matrix mat tensor list tuple dict c dataframe vector double float float32 "
      "float64 vec new return ";
  return words.empty() || is_among(kWrappers, called_name(words));
}

bool has_rows(const Literal& value) {
  const auto is_row = [](const Literal& item) { return item.is_list && has_number(item); };
  return std::ranges::count_if(value.items, is_row) > 1 ||
         std::ranges::any_of(value.items, has_rows);
}

/// SVG, CSS, R, GLSL and most drawing libraries list a matrix column by column, so that b and c
/// change places. Only NumPy's call is known to go by rows.
bool may_list_by_columns(const std::string& words, const Literal& arguments) {
  constexpr std::string_view kByColumns =
      " matrix mat matrix3d matrix3x2 dommatrix mat2 mat3 mat3x2 settransform affinetransform "
      "qtransform cgaffinetransform cgaffinetransformmake ";
  const bool is_numpy = words.find("np.") != words.npos || words.find("numpy.") != words.npos;
  return !is_numpy && !has_rows(arguments) &&
         (is_among(kByColumns, called_name(words)) || words.ends_with(".transform"));
}

Literal transposed(Literal matrix) {
  if (std::ranges::none_of(matrix.items, &Literal::is_list)) return matrix;
  Literal turned{.line = matrix.line, .is_list = true};
  turned.items.assign(matrix.items.front().items.size(),
                      Literal{.line = matrix.line, .is_list = true});
  for (Literal& row : matrix.items) {
    if (row.items.size() != turned.items.size() || row.items.empty() ||
        std::ranges::any_of(row.items, &Literal::is_list))
      throw InputError(
          fmt::format("line {}: only a matrix of numbers can be transposed", row.line));
    for (std::size_t i = 0; i < row.items.size(); ++i)
      turned.items[i].items.push_back(std::move(row.items[i]));
  }
  return turned;
}

class LiteralParser {
 public:
  LiteralParser(std::string_view text, Notes& notes) : rest_(text), notes_(notes) {}

  std::vector<Literal> statements() {
    std::vector<Literal> values;
    while (!rest_.empty()) {
      const int line = line_;
      std::string name;
      const std::string words = take_words("\n;=");
      std::string lead = words;
      if (skip_declarator()) {
        if (words.find_last_of("+-*/^@") + 1 == words.size() && !words.empty())
          pass_over(line, words + "=");
        name = words.substr(words.find_last_of(" *") + 1);
        while (!rest_.empty() && trimmed(rest_.substr(0, 1)).empty()) advance();
        lead = take_words("\n;");
      } else if (lead.starts_with(',')) {
        lead = trimmed(lead.substr(1));
      }
      if (at(kOpeners)) {
        values.push_back(list_after(lead, 1));
        values.back().name = name;
        continue;
      }
      const bool is_title =
          values.empty() && name.empty() && words.find_first_of("0123456789") == words.npos;
      if (!is_title && words.find_first_not_of(",. ") != words.npos) pass_over(line, words);
      advance();
    }
    return values;
  }

 private:
  static constexpr std::size_t kMostNotes = 100;

  void pass_over(int line, const std::string& words) {
    if (notes_.size() < kMostNotes)
      notes_.push_back(fmt::format("line {} is not read: {}", line, excerpt(words)));
  }

  /// The list that opens here, with the words before it and any mark of transposition after it.
  Literal list_after(const std::string& lead, int depth) {
    Literal value = list(depth);
    if (!has_number(value)) return value;
    if (lead.find_first_of("*/^@") != lead.npos || lead.starts_with('-') || lead.ends_with('-') ||
        (lead.size() > 1 && lead.ends_with('+')))
      throw InputError(fmt::format(
          "line {}: {} before the bracket is not worked out; write the numbers that result",
          value.line, excerpt(lead)));
    if (may_list_by_columns(lead, value)) {
      throw InputError(fmt::format(
          "line {}: {} may list its numbers column by column, as SVG, CSS and R do, where x' = a x "
          "+ c y + e. If it does, write them as a table under the header a c b d e f",
          value.line, excerpt(lead)));
    }
    if (!only_wraps(lead)) pass_over(value.line, lead);
    // The brackets of a call around one list add no axis.
    while (rest_.starts_with(".T") && value.items.size() == 1 && value.items.front().is_list)
      value = Literal(std::move(value.items.front()));
    for (const std::string_view mark : {"'", ".'", ".T"}) {
      if (!rest_.starts_with(mark)) continue;
      advance(mark.size());
      value = transposed(std::move(value));
      if (value.items.size() >= kCoefficients && value.items.front().items.size() >= kCoefficients)
        notes_.push_back(fmt::format(
            "line {} is transposed, so each column as typed is read as a map", value.line));
    }
    return value;
  }

  bool at(std::string_view letters) const {
    return !rest_.empty() && letters.find(rest_.front()) != letters.npos;
  }

  void advance(std::size_t count = 1) {
    const std::string_view passed = rest_.substr(0, count);
    line_ += static_cast<int>(std::ranges::count(passed, '\n'));
    rest_.remove_prefix(passed.size());
  }

  /// Passes the "[3][7] =" of a declaration, or a plain "=", if that is what follows.
  bool skip_declarator() {
    constexpr std::size_t kLongestDeclarator = 60;
    const std::string_view ahead = rest_.substr(0, kLongestDeclarator);
    const std::size_t equals = ahead.find_first_of("=\n,.");
    if (equals == ahead.npos || ahead[equals] != '=') return false;
    advance(equals + 1);
    return true;
  }

  bool skip_comment(const std::string& before) {
    const bool after_number = !before.empty() && before.back() >= '0' && before.back() <= '9';
    if (rest_.starts_with("/*")) {
      advance(std::min(rest_.find("*/", 2), rest_.size()) + 2);
    } else if (rest_.starts_with("...") || rest_.starts_with("\\\n")) {  // the line goes on
      advance(std::min(rest_.find('\n'), rest_.size()) + 1);
    } else if (at("#") || rest_.starts_with("//") || (at("%") && !after_number)) {
      advance(rest_.find('\n'));
    } else {
      return false;
    }
    return true;
  }

  /// The text up to a bracket or one of `ends`, without comments and the marks around quotations.
  std::string take_words(std::string_view ends) {
    std::string words;
    while (!rest_.empty() && !at(ends) && !at(kClosers)) {
      std::size_t length = 1;
      if (skip_comment(words)) continue;
      if (at("\"'") && trimmed(words).empty()) {
        const std::size_t end =
            std::min(rest_.find_first_of(at("'") ? "'\n" : "\"\n", 1), rest_.size());
        words += rest_.substr(1, end - 1);
        advance(end + (rest_.substr(end, 1) == "\n" ? 0 : 1));
        continue;
      }
      if (at("(") && words.ends_with("sqrt")) {
        length = std::min(rest_.find(')'), rest_.size()) + 1;
      } else if (at(kOpeners)) {
        break;
      }
      words += rest_.substr(0, length);
      advance(length);
    }
    return std::string(trimmed(words));
  }

  void count_value() {
    if (++values_ > kMaxLiteralValues)
      throw InputError(fmt::format("the text is over the limit of {} values", kMaxLiteralValues));
  }

  /// MATLAB parts its numbers by blanks alone.
  void add_words(std::vector<Literal>& items, const std::string& words, std::string name) {
    const bool is_one = !name.empty() || parse_typed_number(words);
    for (std::string_view left = words; !left.empty();) {
      const std::string_view word = take_until(left, is_one ? "" : " \t");
      if (word.empty()) continue;
      count_value();
      items.push_back({line_, std::exchange(name, {}), std::string(word)});
    }
  }

  Literal list(int depth) {
    if (depth > kMaxLiteralNesting)
      throw InputError(
          fmt::format("the brackets nest over the limit of {} levels", kMaxLiteralNesting));
    count_value();
    Literal all{.line = line_, .is_list = true};
    const char closer = kClosers[kOpeners.find(rest_.front())];
    advance();
    std::vector<std::size_t> row_ends, line_ends;
    bool commas = false;
    for (std::string name; !at({&closer, 1});) {
      const std::string words = take_words(",;\n:=");
      if (rest_.empty() || (at(kClosers) && !at({&closer, 1})))
        throw InputError(fmt::format("line {}: this bracket is not closed", all.line));
      if (at(kOpeners)) {
        const bool is_number = parse_typed_number(words).has_value();
        if (is_number) add_words(all.items, words, "");
        all.items.push_back(list_after(is_number ? "" : words, depth + 1));
        all.items.back().name = std::exchange(name, {});
        continue;
      }
      if (at(":=")) {
        name = words;
      } else if (!words.empty()) {
        add_words(all.items, words, std::exchange(name, {}));
      }
      commas |= at(",");
      if (at(";")) row_ends.push_back(all.items.size());
      if (at("\n") && !words.empty()) line_ends.push_back(all.items.size());
      if (!at({&closer, 1})) advance();
    }
    advance();
    // A line's end parts MATLAB's rows too, unless a comma carries the list on.
    const bool flat = std::ranges::none_of(
        all.items, [](const Literal& item) { return item.is_list || !item.name.empty(); });
    if (flat && (!commas || line_ends.size() > 1))
      row_ends.insert(row_ends.end(), line_ends.begin(), line_ends.end());
    return in_rows(std::move(all), row_ends);
  }

  static Literal in_rows(Literal all, std::vector<std::size_t> ends) {
    if (ends.empty()) return all;
    std::ranges::sort(ends);
    Literal rows{.line = all.line, .is_list = true};
    for (std::size_t i = 0; i < all.items.size(); ++i) {
      if (i == 0 || std::ranges::binary_search(ends, i))
        rows.items.push_back({.line = all.items[i].line, .is_list = true});
      rows.items.back().items.push_back(std::move(all.items[i]));
    }
    return rows;
  }

  std::string_view rest_;
  Notes& notes_;
  int line_ = 1;
  int values_ = 0;
};

}  // namespace

bool has_number(const Literal& value) {
  return value.is_list ? std::ranges::any_of(value.items, has_number)
                       : parse_typed_number(value.word).has_value();
}

std::vector<Literal> parse_literals(std::string_view text, Notes& notes) {
  return LiteralParser(text, notes).statements();
}

}  // namespace ifsfit
