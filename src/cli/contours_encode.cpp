#include <fmt/format.h>

#include "base/files.hpp"
#include "base/text.hpp"
#include "cli/contours.hpp"
#include "contour/file.hpp"
#include "contour/measure.hpp"
#include "contour/rivals.hpp"

namespace ifsfit::cli {
namespace {

using namespace contour;

/// Measures what a reader of the file will get.
void print_summary(const ShapeSet& set, const std::string& bytes, bool as_json) {
  const ContourCode code = parse_contour_file(bytes);
  const Errors errors = measure(set, Decoder(code).advance(kIterations)).all;
  const Census census = count_segments(code);
  const std::size_t coordinates = rival_bytes(Rival::kCoordinates, set).size();
  const std::size_t chain_code = rival_bytes(Rival::kChainCode, set).size();

  std::vector<std::string> lines;
  const auto add = [&](const char* name, double value, int decimals = 0) {
    lines.push_back(as_json ? fmt::format("  \"{}\": {}", name, value)
                            : fmt::format("{:<27} {:.{}f}", name, value, decimals));
  };
  add("shapes", set.shapes.size());
  add("contours", set.contours.size());
  add("points", errors.points);
  add("segments", census.segments);
  add("segments_added", census.added);
  add("linear_share", census.linear_share(), 3);
  add("mean_squared_error", errors.mean_squared(), 4);
  add("rounded_mean_squared_error", errors.rounded_mean_squared(), 4);
  add("max_error", errors.largest, 4);
  add("bytes", bytes.size());
  add("coordinates_bytes", coordinates);
  add("chain_code_bytes", chain_code);
  add("ratio_to_coordinates", 1.0 * coordinates / bytes.size(), 2);
  add("ratio_to_chain_code", 1.0 * chain_code / bytes.size(), 2);
  fmt::print("{}\n", as_json ? "{\n" + joined(lines, ",\n") + "\n}" : joined(lines, "\n"));
}

int run_encode(const Arguments& arguments) {
  const EncodeOptions options = given_encode_options(arguments);
  const std::string output = arguments.text("--output");
  require_writable(output, arguments.has("--overwrite"));
  const ShapeSet set = given_shapes(arguments);
  const std::string bytes = file_bytes(encode(set, options));
  write_file(output, bytes);
  print_summary(set, bytes, arguments.has("--json"));
  return kDone;
}

}  // namespace

Command contours_encode_command() {
  return {.name = "encode",
          .summary = "Encode a set of shapes into one file",
          .example = "ifsfit contours encode glyphs/*.png -o font.ifsc --segment 32",
          .options = with_shape_options(
              {{"-o,--output", "FILE", "the file to write", true},
               {"--segment", "K", "contour points in a segment; 16 by default"},
               {"--stride", "L", "points between the starts of sources; 8 by default"},
               {"--linearity", "T", "up to which a segment is stored as a line; 0.5 by default"},
               {"--max-error", "PIXELS", "halve segments until every point is this near"},
               {"--json", "", "print JSON"},
               {"--overwrite", "", "replace the file if it exists"}}),
          .run = run_encode};
}

}  // namespace ifsfit::cli
