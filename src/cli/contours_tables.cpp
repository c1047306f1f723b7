#include <fmt/format.h>

#include "base/text.hpp"
#include "cli/contours.hpp"
#include "contour/file.hpp"
#include "contour/measure.hpp"
#include "contour/rivals.hpp"
#include "contour/trace.hpp"

namespace ifsfit::cli {
namespace {

using namespace contour;
using Cells = std::vector<std::string>;

/// A name as it must be written to stay text in a Markdown cell.
std::string cell_of(const std::string& name) {
  constexpr std::string_view kMarkup = "\\`*_[]<>|&~$";
  std::string cell;
  for (const char letter : valid_utf8(name)) {
    if (kMarkup.find(letter) != std::string_view::npos) cell += '\\';
    cell += static_cast<unsigned char>(letter) < ' ' ? ' ' : letter;
  }
  return cell;
}

/// A Markdown table that is filled a column at a time.
class Table {
 public:
  explicit Table(const Cells& labels) {
    for (const std::string& label : labels) rows_.push_back({label});
  }

  void add_column(const Cells& cells) {
    for (std::size_t i = 0; i < rows_.size(); ++i) rows_[i].push_back(cells[i]);
  }

  void print(const char* title) const {
    fmt::print("## {}\n\n", title);
    for (const Cells& row : rows_) {
      fmt::print("| {} |\n", joined(row, " | "));
      if (&row == &rows_.front()) fmt::print("|{}|\n", joined(Cells(row.size(), "---"), "|"));
    }
    fmt::print("\n");
  }

 private:
  std::vector<Cells> rows_;
};

struct Experiment {
  ShapeSet set;
  EncodeOptions base;
  std::vector<int> shown;

  std::string file_for(int segment, int stride, double linearity) const {
    EncodeOptions options = base;
    options.segment = segment;
    options.stride = stride;
    options.linearity = linearity;
    return file_bytes(encode(set, options));
  }

  Table error_table(const char* corner) const {
    Cells labels{corner};
    for (const int shape : shown) labels.push_back(cell_of(set.shapes[shape].name));
    labels.push_back("All shapes");
    return Table(labels);
  }

  Cells error_column(double heading, const std::string& file, int iterations = kIterations) const {
    const Accuracy accuracy = measure(set, Decoder(parse_contour_file(file)).advance(iterations));
    Cells cells{fmt::format("{}", heading)};
    for (const int shape : shown) {
      cells.push_back(fmt::format("{:.3f}", accuracy.shapes[shape].mean_squared()));
    }
    cells.push_back(fmt::format("{:.3f}", accuracy.all.mean_squared()));
    return cells;
  }
};

// The settings are those of the paper's Tables 1 to 4.
int run_tables(const Arguments& arguments) {
  Experiment experiment{.base = given_encode_options(arguments)};
  experiment.set = given_shapes(arguments);
  if (arguments.has("--shape"))
    experiment.shown = shapes_named(arguments.all("--shape"), experiment.set.shapes);

  Table by_iterations = experiment.error_table("Iterations");
  const std::string iterated = experiment.file_for(32, 16, 0.5);
  for (const int iterations : {1, 2, 3, 4, 5, 6, 20}) {
    by_iterations.add_column(experiment.error_column(iterations, iterated, iterations));
  }
  by_iterations.print("Mean squared error against iterations (k = 32, stride 16, t = 0.5)");

  const std::size_t coordinates = rival_bytes(Rival::kCoordinates, experiment.set).size();
  const std::size_t chain_code = rival_bytes(Rival::kChainCode, experiment.set).size();
  Table by_segment = experiment.error_table("k");
  Table sizes({"k", "Linear segments", "Bytes",
               fmt::format("Coordinates ({}) / bytes", coordinates),
               fmt::format("Chain code ({}) / bytes", chain_code)});
  for (const int segment : {2, 4, 8, 16, 32, 48}) {
    const std::string file = experiment.file_for(segment, 8, 0.5);
    by_segment.add_column(experiment.error_column(segment, file));
    sizes.add_column(
        {std::to_string(segment),
         fmt::format("{:.0f}%", 100 * count_segments(parse_contour_file(file)).linear_share()),
         std::to_string(file.size()), fmt::format("{:.2f}", 1.0 * coordinates / file.size()),
         fmt::format("{:.2f}", 1.0 * chain_code / file.size())});
  }
  by_segment.print("Mean squared error against k (stride 8, t = 0.5)");

  Table by_linearity = experiment.error_table("t");
  for (const double linearity : {0.1, 0.5, 1.0, 5.0, 10.0, 50.0}) {
    by_linearity.add_column(
        experiment.error_column(linearity, experiment.file_for(16, 8, linearity)));
  }
  by_linearity.print("Mean squared error against the linearity threshold (k = 16, stride 8)");
  sizes.print("Compression against k (stride 8, t = 0.5)");
  return kDone;
}

}  // namespace

Command contours_tables_command() {
  return {.name = "tables",
          .summary = "Print the paper's tables of error and compression for a set of shapes",
          .example = "ifsfit contours tables glyphs/*.png --shape kaf",
          .options = with_shape_options(
              {{"--shape", "NAME", "give this shape a row; may be repeated", false, true}}),
          .run = run_tables};
}

}  // namespace ifsfit::cli
