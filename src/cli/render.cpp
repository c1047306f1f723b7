#include <fmt/format.h>

#include <algorithm>

#include "base/files.hpp"
#include "base/text.hpp"
#include "cli/setting_options.hpp"
#include "ifs/framing.hpp"
#include "ifs/limits.hpp"
#include "ifsfit/base/error.hpp"
#include "ifsfit/render/draw.hpp"
#include "image/picture_name.hpp"
#include "render/density.hpp"

namespace ifsfit::cli {
namespace {

Size parse_size(const std::string& text) {
  const std::size_t cross = text.find_first_of("xX");
  const auto width = parse_number(text.substr(0, cross));
  const auto height = cross == std::string::npos ? width : parse_number(text.substr(cross + 1));
  if (!width || !height) {
    throw InputError(fmt::format("--size must look like 800x600, but is \"{}\"", text));
  }
  return checked_size(*width, *height);
}

Point parse_point(const std::string& text) {
  const std::size_t comma = text.find(',');
  const auto x = parse_number(trimmed(text.substr(0, comma)));
  const auto y = parse_number(trimmed(text.substr(comma + 1)));
  if (comma == std::string::npos || !x || !y) {
    throw InputError(fmt::format("--center must look like 0.5,0.25, but is \"{}\"", text));
  }
  return {*x, *y};
}

int run_render(const Arguments& arguments) {
  DrawOptions options{
      .size = arguments.has("--size") ? parse_size(arguments.text("--size")) : Size{},
      .points = arguments.integer("--points", 0, 1, 1e11),
      .seed = static_cast<std::uint64_t>(arguments.integer("--seed", 1, 0, 1e15)),
      .zoom = arguments.real("--zoom", 1, 1e-3, 1e10)};
  if (arguments.has("--center")) options.center = parse_point(arguments.text("--center"));
  const bool density = arguments.has("--density");
  if (density && (options.zoom != 1 || options.center)) {
    throw InputError("--density draws the whole canvas, without --zoom or --center");
  }
  const Code code = framed(given_code(arguments));
  const std::string output = arguments.text("--output");
  require_writable(output, arguments.has("--overwrite"));
  require_picture_name(output);
  const Picture picture = density ? draw_density(code, options) : draw_attractor(code, options);
  if (std::ranges::all_of(picture.pixels, [&](Color color) { return color == code.background; })) {
    warn("the picture is blank: nothing of the attractor shows in it");
  }
  write_picture(output, picture);
  return kDone;
}

}  // namespace

Command render_command() {
  return {.name = "render",
          .summary = "Draw a code's attractor",
          .example = "ifsfit render out/code.json -o large.png --size 2400x2400",
          .options = {{"CODE", "", "a code.json, a Fractint file, a flame or a table", true},
                      {"-o,--output", "PICTURE", "the picture to write", true},
                      entry_option(),
                      {"--size", "WxH", "in pixels; by default the code's canvas"},
                      {"--zoom", "FACTOR", "magnify, with full detail"},
                      {"--center", "X,Y",
                       "the point in the middle; the canvas's longer side is 1, and y is up"},
                      {"--density", "", "draw the invariant measure in grey"},
                      {"--points", "N",
                       "by default 25 for every 9 pixels; more with --zoom or --density"},
                      {"--seed", "S", "of the chaos game; 1 by default"},
                      {"--overwrite", "", "replace the picture if it exists"}},
          .run = run_render};
}

}  // namespace ifsfit::cli
