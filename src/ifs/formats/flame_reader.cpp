#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <pugixml.hpp>
#include <utility>

#include "ifs/formats/flam3.hpp"
#include "ifs/framing.hpp"
#include "ifs/limits.hpp"
#include "ifsfit/base/error.hpp"

namespace ifsfit {
namespace {

using Element = pugi::xml_node;

/// The parser keeps every element and attribute, so those are counted first.
void require_modest_xml(std::string_view text) {
  constexpr int kMostAttributes = 1'000'000;
  if (std::ranges::count(text, '<') > 2 * kMaxLiteralValues ||
      std::ranges::count(text, '=') > kMostAttributes)
    throw InputError(fmt::format("the XML is over the limit of {} elements or {} attributes",
                                 kMaxLiteralValues, kMostAttributes));
}

std::string text_of(const Element& element, const char* attribute) {
  return element.attribute(attribute).value();
}

std::vector<double> numbers_of(const Element& element, const char* attribute,
                               std::vector<double> fallback = {}) {
  const std::string text = text_of(element, attribute);
  std::vector<double> numbers;
  for (std::string_view rest = text; !rest.empty();) {
    const std::string_view word = take_until(rest, " \t\n");
    if (word.empty()) continue;
    const std::optional<double> number = parse_typed_number(word);
    if (!number)
      throw InputError(
          fmt::format("{} in the attribute {} is not a number", excerpt(word), excerpt(attribute)));
    numbers.push_back(*number);
    require_few_numbers(numbers.size());
  }
  if (numbers.size() >= fallback.size() && !numbers.empty()) return numbers;
  if (!numbers.empty())
    throw InputError(
        fmt::format("the attribute {} needs {} numbers", excerpt(attribute), fallback.size()));
  return fallback;
}

/// flam3 lists a matrix by columns, and its y runs down. Subtracting from 0 avoids "-0".
Affine affine_of(const Element& xform, const char* attribute) {
  const std::vector<double> m = numbers_of(xform, attribute, {1, 0, 0, 1, 0, 0});
  return {m[0], 0 - m[2], 0 - m[1], m[3], m[4], 0 - m[5]};
}

/// The weight of the linear variations. Throws InputError if another has one.
double linear_weight(const Element& xform) {
  constexpr std::string_view kNoVariation =
      " weight color symmetry color_speed animate opacity name plotmode var_color coefs post chaos "
      "flatten enabled color_type material material_speed ";
  double linear = 0;
  for (const pugi::xml_attribute attribute : xform.attributes()) {
    const std::string name = attribute.name();
    if (is_among(kNoVariation, name) || name.starts_with("mod_")) continue;
    std::vector<double> weights = numbers_of(xform, name.c_str(), {0});
    // Old flames list all weights in `var`, or the number of their one variation in `var1`.
    if (name == "var1" && weights.front() == 0) linear += 1;
    if (name == "linear" || name == "linear3D" || name == "var")
      linear += std::exchange(weights.front(), 0);
    const std::string owner = name.substr(0, name.rfind('_'));
    const bool idle_parameter = owner != name && parse_number(text_of(xform, owner.c_str())) == 0;
    if (!idle_parameter && std::ranges::any_of(weights, [](double weight) { return weight != 0; }))
      throw InputError("the flame is nonlinear: it uses the variation " + excerpt(name) +
                       ", and only linear ones are affine");
  }
  if (linear == 0) throw InputError("a transform of the flame has no linear variation");
  return linear;
}

Affine map_of(const Element& xform) {
  const double linear = linear_weight(xform);
  return affine_of(xform, "post") * Affine{.a = linear, .d = linear} * affine_of(xform, "coefs");
}

Color color_of(const std::vector<double>& channels, double scale) {
  const auto level = [&](int i) {
    return static_cast<std::uint8_t>(std::lround(std::clamp(channels[i] * scale, 0.0, 255.0)));
  };
  return {level(0), level(1), level(2)};
}

/// Our own export has the canvas in its camera, and a stretch of its palette for each map.
void read_our_look(const Element& flame, const std::vector<double>& palette_places, Code& code) {
  const std::vector<double> size = numbers_of(flame, "size", {0, 0}),
                            center = numbers_of(flame, "center", {0, 0});
  const double side = std::max(size[0], size[1]);
  if (side == 0 || numbers_of(flame, "scale", {0})[0] != side || center[0] != size[0] / side / 2 ||
      center[1] != -size[1] / side / 2)
    return;
  code.canvas = checked_size(size[0], size[1]);
  code.background = color_of(numbers_of(flame, "background", {0, 0, 0}), 255);
  std::vector<Color> palette;
  for (const Element entry : flame.children("color"))
    palette.push_back(color_of(numbers_of(entry, "rgb", {0, 0, 0}), 1));
  if (palette.empty()) palette.push_back(contrasting(code.background));
  for (std::size_t i = 0; i < code.maps.size(); ++i) {
    const double count = static_cast<double>(palette.size());
    code.maps[i].color =
        palette[static_cast<std::size_t>(std::clamp(palette_places[i] * count, 0.0, count - 1))];
  }
}

Code code_of_flame(const Element& flame, Notes& notes) {
  if (const Element symmetry = flame.child("symmetry");
      symmetry && text_of(symmetry, "kind") != "1")
    throw InputError(
        "the flame has a <symmetry>, whose maps are not listed; save it from flam3-genome, which "
        "lists them");
  Code code;
  std::vector<double> palette_places;
  for (const Element xform : flame.children("xform")) {
    if (code.maps.size() == kMaxMaps) refuse_too_many_maps();
    if (std::ranges::any_of(numbers_of(xform, "chaos"), [](double factor) { return factor != 1; }))
      throw InputError(
          "the flame uses xaos, so that each map depends on the one before; a code cannot");
    const double solo = numbers_of(flame, "soloxform", {-1})[0];
    if (numbers_of(xform, "opacity", {1})[0] == 0 || text_of(xform, "plotmode") == "off" ||
        (solo >= 0 && solo != static_cast<double>(code.maps.size())))
      notes.push_back(fmt::format("transform {} is invisible in the flame, but is drawn here",
                                  code.maps.size() + 1));
    code.maps.push_back({map_of(xform), numbers_of(xform, "weight", {1})[0], kBlack});
    palette_places.push_back(numbers_of(xform, "color", {0})[0]);
  }
  if (code.maps.empty()) throw InputError("the flame has no transform");
  if (const Element last = flame.child("finalxform"); last && text_of(last, "enabled") != "0") {
    if (map_of(last).determinant() == 0)
      throw InputError("the flame's final transform is singular");
    code = moved(code, map_of(last));
  }
  if (numbers_of(flame, "rotate", {0})[0] != 0)
    notes.emplace_back("the flame's camera is turned, but the code is not");
  read_our_look(flame, palette_places, code);
  return code;
}

Element choose_flame(const Element& document, const std::string& entry) {
  constexpr std::size_t kMostListed = 40;
  std::vector<Element> flames;
  for (const Element top : document.children()) {
    if (top.name() == std::string_view("flame")) flames.push_back(top);
    for (const Element flame : top.children("flame")) flames.push_back(flame);
  }
  if (flames.empty()) throw InputError("this is XML, but holds no flame of flam3 or Apophysis");
  if (entry.empty() && flames.size() == 1) return flames.front();
  std::vector<std::string> names;
  for (const Element& flame : flames) {
    if (!entry.empty() && lower_case(text_of(flame, "name")) == lower_case(entry)) return flame;
    if (names.size() < kMostListed) names.push_back(excerpt(text_of(flame, "name")));
  }
  throw InputError(
      (entry.empty() ? "choose a flame with --entry" : "there is no flame " + excerpt(entry)) +
      "; the file has " + joined(names, ", "));
}

}  // namespace

Code parse_flame(std::string_view text, const std::string& entry, Notes& notes) {
  require_modest_xml(text);
  pugi::xml_document document;
  if (const pugi::xml_parse_result parsed =
          document.load_buffer(text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
      !parsed) {
    throw InputError(fmt::format("not valid XML, in line {}: {}",
                                 1 + std::ranges::count(text.substr(0, parsed.offset), '\n'),
                                 lower_case(parsed.description())));
  }
  return code_of_flame(choose_flame(document, entry), notes);
}

}  // namespace ifsfit
