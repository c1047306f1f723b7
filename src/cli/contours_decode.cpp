#include <fmt/format.h>

#include "base/files.hpp"
#include "cli/contours.hpp"
#include "contour/draw.hpp"
#include "contour/file.hpp"
#include "contour/trace.hpp"

namespace ifsfit::cli {
namespace {

using namespace contour;
namespace fs = std::filesystem;

/// A folder of pictures, and the iteration that they show.
struct Stage {
  fs::path folder;
  int iteration;
};

std::vector<Stage> stages_of(const Arguments& arguments, int iterations) {
  const fs::path folder = arguments.text("--output");
  std::vector<Stage> stages;
  for (int i = 0; i <= iterations && arguments.has("--each-iteration"); ++i) {
    stages.push_back({folder / fmt::format("iteration-{}", i), i});
  }
  stages.push_back({folder, iterations});
  return stages;
}

int run_decode(const Arguments& arguments) {
  const View view{arguments.real("--scale", 1, 0.001, 1000),
                  arguments.real("--rotate", 0, -1e6, 1e6)};
  const auto iterations = arguments.integer("--iterations", default_iterations(view.scale), 0, 100);
  const std::vector<Stage> stages = stages_of(arguments, static_cast<int>(iterations));
  const bool with_svg = arguments.has("--svg");
  const ContourCode code = read_contour_file(arguments.text("FILE"));
  const std::vector<int> chosen = shapes_named(arguments.all("--shape"), code.shapes);
  const auto path_of = [&](const Stage& stage, int shape, const char* extension) {
    return stage.folder / (code.shapes[shape].name + extension);
  };

  // Whatever can be refused is refused before the first file is written.
  for (const int shape : chosen) viewed_size(code.shapes[shape].size, view);
  Decoder decoder(code, view, chosen);
  for (auto stage = stages.rbegin(); stage != stages.rend(); ++stage) {
    prepare_folder(stage->folder);
    for (const int shape : chosen) {
      require_writable(path_of(*stage, shape, ".png"), arguments.has("--overwrite"));
      if (with_svg) require_writable(path_of(*stage, shape, ".svg"), arguments.has("--overwrite"));
    }
  }

  int done = 0;
  for (const Stage& stage : stages) {
    decoder.advance(stage.iteration - done);
    done = stage.iteration;
    for (const int shape : chosen) {
      const Size size = viewed_size(code.shapes[shape].size, view);
      const auto outlines = decoder.outlines_of(shape);
      write_picture(path_of(stage, shape, ".png"), draw_filled(outlines, size, view.scale));
      if (with_svg) write_file(path_of(stage, shape, ".svg"), draw_svg(outlines, size, view.scale));
    }
  }
  return kDone;
}

}  // namespace

Command contours_decode_command() {
  return {.name = "decode",
          .summary = "Draw the shapes of a file, at any scale and angle",
          .example = "ifsfit contours decode font.ifsc -o large --scale 2.5 --rotate 30 --svg",
          .options = {{"FILE", "", "from ifsfit contours encode", true},
                      {"-o,--output", "DIR", "gets NAME.png for each shape", true},
                      {"--scale", "S", "1 by default"},
                      {"--rotate", "DEGREES", "anticlockwise; the picture grows to hold it all"},
                      {"--iterations", "N", "5 by default, and one more for each doubling of S"},
                      {"--shape", "NAME", "only this shape; may be repeated", false, true},
                      {"--svg", "", "write NAME.svg too"},
                      {"--each-iteration", "", "also write to DIR/iteration-0, iteration-1, ..."},
                      {"--overwrite", "", "replace files that exist"}},
          .run = run_decode};
}

}  // namespace ifsfit::cli
