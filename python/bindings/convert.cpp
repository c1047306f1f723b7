#include "convert.hpp"

#include <cstring>

#include "ifs/limits.hpp"
#include "ifsfit/base/error.hpp"
#include "image/formats/samples.hpp"

namespace ifsfit::python {
namespace {

using Bytes8 = Array<std::uint8_t>;

/// The usual kind of array, without the detour through reals.
Picture picture_of_bytes(const Bytes8& array, const Samples& shape) {
  Picture picture = Picture::filled(shape.size, kBlack);
  const bool grey = shape.channels < 3, has_alpha = shape.channels % 2 == 0;
  const std::uint8_t* from = array.values().data();
  for (Color& pixel : picture.pixels) {
    pixel = grey ? Color{from[0], from[0], from[0]} : Color{from[0], from[1], from[2]};
    from += shape.channels;
    if (has_alpha) picture.alpha.push_back(from[-1]);
  }
  if (has_alpha && std::ranges::min(picture.alpha) == 255) picture.alpha.clear();
  return picture;
}

}  // namespace

PictureSource::PictureSource(const py::object& given) {
  if (!py::hasattr(given, "dtype")) {
    path_ = given.cast<std::filesystem::path>();
    return;
  }
  const auto extents = given.attr("shape").cast<std::vector<std::size_t>>();
  const auto type = given.attr("dtype").attr("name").cast<std::string>();
  Samples samples = samples_shaped(extents, type == "bool");
  if (type == "uint8") {
    picture_ = picture_of_bytes(Bytes8::of(given), samples);
    return;
  }
  const Reals reals = Reals::of(given);
  samples.white = type == "uint16" ? 65535 : 0;
  samples.at = [values = reals.values()](std::size_t index) { return values[index]; };
  picture_ = picture_of(samples);
}

Target PictureSource::target(const Settings& settings) const {
  return picture_.pixels.empty() ? read_target(path_, settings)
                                 : make_target(picture_, "array", settings);
}

py::object to_array(const Picture& picture) {
  const auto array = Bytes8::unfilled({picture.size.height, picture.size.width, 3});
  std::memcpy(array.values().data(), picture.pixels.data(), array.values().size());
  return array.object();
}

py::object to_array(const Mesh& mesh) {
  const auto array = Array<bool>::unfilled({mesh.size.height, mesh.size.width});
  bool* cell = array.values().data();
  for (int row = mesh.size.height - 1; row >= 0; --row) {
    for (int column = 0; column < mesh.size.width; ++column) *cell++ = mesh.label(column, row) != 0;
  }
  return array.object();
}

Code to_code(const py::tuple& parts) {
  const Reals numbers = Reals::of(parts[0]);
  const Bytes8 colors = Bytes8::of(parts[1]);
  const Reals::Shape& shape = numbers.shape();
  if (shape.size() != 2 || (shape[1] != 6 && shape[1] != 7))
    throw InputError(
        "a code must be an array of N x 6 or N x 7: a, b, c, d, e, f and optionally p");
  if (colors.shape() != Bytes8::Shape{shape[0], 3})
    throw InputError("a code's colours must be an array of N x 3");
  Code code;
  if (!parts[2].is_none()) {
    const auto [width, height] = parts[2].cast<std::pair<double, double>>();
    code.canvas = checked_size(width, height);
  }
  const auto [red, green, blue] = parts[3].cast<std::array<std::uint8_t, 3>>();
  code.background = {red, green, blue};
  const bool weighted = shape[1] == 7;
  for (py::ssize_t map = 0; map < shape[0]; ++map) {
    const double* w = &numbers.values()[map * shape[1]];
    const std::uint8_t* color = &colors.values()[map * 3];
    code.maps.push_back({{w[0], w[1], w[2], w[3], w[4], w[5]},
                         weighted ? w[6] : 0,
                         {color[0], color[1], color[2]}});
  }
  if (!weighted) weigh_by_area(code);
  require_drawable(code);
  return code;
}

py::tuple to_tuple(const Code& code) {
  const py::ssize_t count = std::ssize(code.maps);
  const Reals numbers = Reals::unfilled({count, 7});
  const Bytes8 colors = Bytes8::unfilled({count, 3});
  for (py::ssize_t map = 0; map < count; ++map) {
    const auto& [w, probability, color] = code.maps[map];
    std::ranges::copy(std::array{w.a, w.b, w.c, w.d, w.e, w.f, probability},
                      &numbers.values()[map * 7]);
    std::ranges::copy(std::array{color.red, color.green, color.blue}, &colors.values()[map * 3]);
  }
  const auto [red, green, blue] = code.background;
  return py::make_tuple(numbers.object(), colors.object(),
                        py::make_tuple(code.canvas.width, code.canvas.height),
                        py::make_tuple(red, green, blue));
}

Settings to_settings(const py::dict& values) {
  Settings settings;
  for (const auto& [key, value] : values) {
    SettingValue& setting = settings.values[key.cast<std::string>()];
    if (py::isinstance<py::bool_>(value)) {
      setting = value.cast<bool>();
    } else if (py::isinstance<py::str>(value)) {
      setting = value.cast<std::string>();
    } else {
      setting = value.cast<double>();  // each setting makes it whole again, if it must be
    }
  }
  return settings;
}

py::dict to_dict(const std::vector<NamedValue>& values) {
  py::dict named;
  for (const auto& [name, value] : values) named[name.c_str()] = py::cast(value);
  return named;
}

}  // namespace ifsfit::python
