// Encoding and decoding in memory, beside a search of every source and beside the chain code.
// The shapes are the PNGs in the folder $IFSFIT_GLYPHS, which bench/contour_glyphs.py fills.

#include <benchmark/benchmark.h>

#include <algorithm>
#include <cstdlib>

#include "contour/draw.hpp"
#include "contour/encode.hpp"
#include "contour/file.hpp"
#include "contour/measure.hpp"
#include "contour/rivals.hpp"
#include "contour/trace.hpp"

namespace ifsfit::contour {
namespace {

/// As many glyphs as the benchmark's first argument says, spread evenly over the folder.
std::vector<Picture> glyphs(benchmark::State& state) {
  std::vector<std::filesystem::path> paths;
  const char* folder = std::getenv("IFSFIT_GLYPHS");
  std::error_code missing;
  for (const auto& file : std::filesystem::directory_iterator(folder ? folder : "", missing)) {
    if (file.path().extension() == ".png") paths.push_back(file.path());
  }
  std::ranges::sort(paths);
  const auto count = static_cast<std::size_t>(state.range(0));
  std::vector<Picture> pictures;
  if (paths.size() < count) {
    state.SkipWithError("the folder $IFSFIT_GLYPHS has too few glyphs");
    return pictures;
  }
  for (std::size_t i = 0; i < count; ++i) {
    pictures.push_back(read_picture(paths[i * paths.size() / count]));
  }
  return pictures;
}

ShapeSet traced(const std::vector<Picture>& pictures) {
  ShapeSet set;
  for (const Picture& picture : pictures)
    add_shape(set, std::to_string(set.shapes.size()), picture);
  return set;
}

EncodeOptions options_of(const benchmark::State& state) {
  return {.segment = static_cast<int>(state.range(1))};
}

void time_encoding(benchmark::State& state, const EncodeOptions& options) {
  const std::vector<Picture> pictures = glyphs(state);
  if (pictures.empty()) return;
  std::string bytes;
  while (state.KeepRunning()) bytes = file_bytes(encode(traced(pictures), options));
  Decoder decoder(parse_contour_file(bytes));
  state.counters["bytes"] = static_cast<double>(bytes.size());
  state.counters["error"] =
      measure(traced(pictures), decoder.advance(kIterations)).all.mean_squared();
}

void encoding(benchmark::State& state) { time_encoding(state, options_of(state)); }

void encoding_by_full_search(benchmark::State& state) {
  EncodeOptions options = options_of(state);
  options.candidates = kMaxPoints;
  time_encoding(state, options);
}

void decoding(benchmark::State& state) {
  const std::string bytes = file_bytes(encode(traced(glyphs(state)), options_of(state)));
  while (state.KeepRunning()) {
    const ContourCode code = parse_contour_file(bytes);
    Decoder decoder(code);
    decoder.advance(kIterations);
    for (int shape = 0; shape < std::ssize(code.shapes); ++shape) {
      benchmark::DoNotOptimize(draw_filled(decoder.outlines_of(shape), code.shapes[shape].size));
    }
  }
}

void chain_coding(benchmark::State& state) {
  const std::vector<Picture> pictures = glyphs(state);
  std::string bytes;
  while (state.KeepRunning()) bytes = rival_bytes(Rival::kChainCode, traced(pictures));
  state.counters["bytes"] = static_cast<double>(bytes.size());
}

/// The paper's curve of time against the size of the set has k = 32.
void on_sets(benchmark::internal::Benchmark* benchmark) {
  benchmark->ArgNames({"glyphs", "k"})->ArgsProduct({{60, 600}, {16}});
  benchmark->ArgsProduct({{10, 20, 40, 60, 150, 300, 600}, {32}});
}

BENCHMARK(encoding)->Apply(on_sets)->Unit(benchmark::kMillisecond);
BENCHMARK(encoding_by_full_search)->Args({60, 32})->Unit(benchmark::kMillisecond);
BENCHMARK(decoding)->Apply(on_sets)->Unit(benchmark::kMillisecond);
BENCHMARK(chain_coding)->Arg(60)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace ifsfit::contour
