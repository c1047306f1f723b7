#pragma once

#include <string>
#include <vector>

#include "cli/command.hpp"
#include "contour/encode.hpp"

namespace ifsfit::cli {

Command contours_encode_command();
Command contours_decode_command();
Command contours_tables_command();

/// Adds the options of the two functions below.
std::vector<Option> with_shape_options(std::vector<Option> options);
contour::ShapeSet given_shapes(const Arguments& arguments);
contour::EncodeOptions given_encode_options(const Arguments& arguments);

}  // namespace ifsfit::cli
