#include "cli/contours.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "contour/trace.hpp"
#include "ifsfit/base/error.hpp"

namespace ifsfit::cli {

Command contours_command() {
  return {.name = "contours",
          .summary = "Store black-and-white shapes by a fractal code of their contours",
          .example = "ifsfit contours encode glyphs/*.png -o font.ifsc",
          .subcommands = {contours_encode_command(), contours_decode_command(),
                          contours_tables_command()}};
}

std::vector<Option> with_shape_options(std::vector<Option> options) {
  options.insert(options.begin(), {"PICTURE", "", "a dark shape on a light ground", true, true});
  options.insert(options.end(), {{"--bit-price", "P",
                                  "the squared error that one bit is worth; 0 takes each best fit"},
                                 {"--invert", "", "the shapes are light on a dark ground"}});
  return options;
}

contour::ShapeSet given_shapes(const Arguments& arguments) {
  std::vector<std::string> warnings;
  contour::ShapeSet set =
      contour::read_shapes(arguments.all("PICTURE"), arguments.has("--invert"), warnings);
  for (const std::string& warning : warnings) warn(warning);
  return set;
}

contour::EncodeOptions given_encode_options(const Arguments& arguments) {
  contour::EncodeOptions options;
  options.segment =
      static_cast<int>(arguments.integer("--segment", options.segment, 2, contour::kMaxSegment));
  options.stride =
      static_cast<int>(arguments.integer("--stride", options.stride, 1, contour::kMaxStride));
  options.linearity = arguments.real("--linearity", options.linearity, 0, 1e6);
  if (arguments.has("--max-error")) options.max_error = arguments.real("--max-error", 0, 0, 1e4);
  if (arguments.has("--bit-price")) options.bit_price = arguments.real("--bit-price", 0, 0, 1e4);
  return options;
}

}  // namespace ifsfit::cli
