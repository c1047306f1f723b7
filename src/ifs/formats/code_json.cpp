#include "ifs/formats/code_json.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "base/text.hpp"
#include "ifs/framing.hpp"
#include "ifs/limits.hpp"
#include "ifsfit/base/error.hpp"

namespace ifsfit {
namespace {

using nlohmann::json;

constexpr int kFormat = 1;

json parse_json(std::string_view text) {
  int values = 0;
  try {
    return json::parse(text, [&values](int depth, json::parse_event_t, json&) {
      if (++values > kMaxLiteralValues) {
        throw InputError(fmt::format("the JSON is over the limit of {} values", kMaxLiteralValues));
      }
      if (depth > kMaxLiteralNesting) {
        throw InputError(
            fmt::format("the JSON nests over the limit of {} levels", kMaxLiteralNesting));
      }
      return true;
    });
  } catch (const json::exception& error) {
    const std::string_view message = error.what();
    throw InputError(fmt::format("not valid JSON: {}", message.substr(message.find(' ') + 1)));
  }
}

const json& member(const json& object, const char* key, std::string_view owner) {
  if (!object.contains(key)) throw InputError(fmt::format("{} has no \"{}\"", owner, key));
  return object[key];
}

double number(const json& object, const char* key, std::string_view owner) {
  const json& value = member(object, key, owner);
  if (!value.is_number()) {
    throw InputError(fmt::format("\"{}\" of {} must be a number, but is {}", key, owner,
                                 value.dump().substr(0, 40)));
  }
  return value.get<double>();
}

Color color(const json& object, const char* key, Color fallback) {
  if (!object.contains(key) || object[key].is_null()) return fallback;
  const json& value = object[key];
  return parse_color(value.is_string() ? value.get<std::string>() : value.dump());
}

}  // namespace

Code parse_code_json(std::string_view text) {
  const json root = parse_json(text);
  if (const double format = number(root, "format", "the code"); format != kFormat) {
    throw InputError(fmt::format("the code has format {}; this version reads {}", format, kFormat));
  }
  Code code;
  const json& canvas = member(root, "canvas", "the code");
  if (!canvas.is_null()) {
    const double width = number(canvas, "width", "the canvas");
    code.canvas = checked_size(width, number(canvas, "height", "the canvas"));
  }
  code.background = color(root, "background", kWhite);

  const json& maps = member(root, "maps", "the code");
  if (!maps.is_array()) throw InputError("\"maps\" must be a list");
  for (const json& map : maps) {
    const std::string owner = fmt::format("map {}", code.maps.size() + 1);
    const auto get = [&](const char* key) { return number(map, key, owner); };
    code.maps.push_back({{get("a"), get("b"), get("c"), get("d"), get("e"), get("f")},
                         get("p"),
                         color(map, "color", contrasting(code.background))});
  }
  return code;
}

std::string to_code_json(const Code& code) {
  std::vector<std::string> rows;
  for (const auto& [w, probability, map_color] : code.maps) {
    rows.push_back(fmt::format(
        R"(    {{"a": {}, "b": {}, "c": {}, "d": {}, "e": {}, "f": {}, "p": {}, "color": "{}"}})",
        w.a, w.b, w.c, w.d, w.e, w.f, probability, to_string(map_color)));
  }
  const std::string canvas = has_canvas(code) ? fmt::format(R"({{"width": {}, "height": {}}})",
                                                            code.canvas.width, code.canvas.height)
                                              : "null";
  return fmt::format(R"({{
  "format": {},
  "canvas": {},
  "background": "{}",
  "maps": [
{}
  ]
}}
)",
                     kFormat, canvas, to_string(code.background), joined(rows, ",\n"));
}

}  // namespace ifsfit
