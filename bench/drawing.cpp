// One evaluation of the fern, beside a textbook chaos game and beside the bare stores.

#include <benchmark/benchmark.h>
#include <hwy/targets.h>

#include <random>

#include "ifs/chaos_game.hpp"
#include "ifsfit/ifs/code_file.hpp"
#include "ifsfit/render/draw.hpp"
#include "render/attractor_sample.hpp"
#include "search/objectives/objective.hpp"
#include "settings/catalog.hpp"

namespace ifsfit {
namespace {

struct Fern {
  explicit Fern(const benchmark::State& state)
      : mesh(make_mesh(target, static_cast<int>(state.range(0)))) {}

  void report(benchmark::State& state) const {
    state.counters["per_point"] = {
        static_cast<double>(points),
        benchmark::Counter::kIsIterationInvariantRate | benchmark::Counter::kInvert};
  }

  std::uint32_t cell_of(double x, double y) const {
    return static_cast<int>(y * mesh.scale) * mesh.pitch + static_cast<int>(x * mesh.scale);
  }

  Code code = read_code(IFSFIT_SOURCE_DIR "/configs/codes/fern.json");
  Target target = make_target(draw_attractor(code), "fern");
  Mesh mesh;
  std::int64_t points = default_points(mesh.size);
};

/// What ga-pso pays for a particle: drawing, comparing, clearing and the colour error.
void evaluation(benchmark::State& state) {
  const Fern fern(state);
  const Settings settings = resolve({{{"run.method", "ga-pso"}}});
  const Objective objective = make_objective({fern.target, fern.mesh, settings}, 0.7);
  while (state.KeepRunning()) benchmark::DoNotOptimize(objective(fern.code));
  fern.report(state);
}

#if HWY_ARCH_X86
void evaluation_without_avx512(benchmark::State& state) {
  hwy::DisableTargets(HWY_AVX3 | HWY_AVX3_DL);
  evaluation(state);
  hwy::DisableTargets(0);
}
BENCHMARK(evaluation_without_avx512)->Arg(100)->Arg(600)->Unit(benchmark::kMicrosecond);
#endif

void textbook(benchmark::State& state) {
  const Fern fern(state);
  std::vector<std::uint8_t> cells(fern.mesh.labels.size());
  std::mt19937 engine(1);

  Point point = starting_point(fern.code);
  while (state.KeepRunning()) {
    std::ranges::fill(cells, 0);
    for (std::int64_t i = 0; i < fern.points; ++i) {
      const Map* map = fern.code.maps.data();
      for (double rest = static_cast<double>(engine()) * 0x1p-32;
           map != &fern.code.maps.back() && rest >= map->probability;) {
        rest -= map++->probability;
      }
      point = map->affine(point);
      if (point.x >= 0 && point.x < 1 && point.y >= 0 && point.y < 1) {
        cells[fern.cell_of(point.x, point.y)] = 1;
      }
    }
    int mismatches = 0;
    for (std::size_t at = 0; at < cells.size(); ++at) {
      mismatches += (cells[at] == 0) != (fern.mesh.labels[at] == 0) ? 1 : 0;
    }
    benchmark::DoNotOptimize(mismatches);
  }
  fern.report(state);
}

void time_stores(benchmark::State& state, const Fern& fern, const std::vector<std::uint32_t>& lit) {
  std::vector<std::uint8_t> cells(fern.mesh.labels.size());
  std::uint8_t* const to = cells.data();
  while (state.KeepRunning()) {
#pragma GCC unroll 16
    for (const std::uint32_t cell : lit) to[cell] = 1;
    benchmark::ClobberMemory();
  }
  fern.report(state);
}

/// The floor of a plain chaos game: its stores alone, with the cells known beforehand.
void stores_in_chaos_order(benchmark::State& state) {
  const Fern fern(state);
  std::vector<std::uint32_t> lit(fern.points);
  ChaosGame game(fern.code, 1);
  for (std::uint32_t& cell : lit) {
    const Point point = game.next();
    cell = fern.cell_of(point.x, point.y);
  }
  time_stores(state, fern, lit);
}

/// Our own floor: the same for the kernel's points, which come close together.
void stores_in_kernel_order(benchmark::State& state) {
  const Fern fern(state);
  AttractorSample sample;
  sample.take(fern.code, fern.points, {});
  const Cloud& cloud = sample.cloud();
  std::vector<std::uint32_t> lit;
  for (const auto& [w, first, count] : sample.stamps()) {
    for (int at = first; at < first + count; ++at) {
      lit.push_back(fern.cell_of(w.a * cloud.x[at] + w.b * cloud.y[at] + w.e,
                                 w.c * cloud.x[at] + w.d * cloud.y[at] + w.f));
    }
  }
  time_stores(state, fern, lit);
}

BENCHMARK(evaluation)->Arg(100)->Arg(600)->Unit(benchmark::kMicrosecond);
BENCHMARK(textbook)->Arg(100)->Arg(600)->Unit(benchmark::kMicrosecond);
BENCHMARK(stores_in_chaos_order)->Arg(100)->Arg(600)->Unit(benchmark::kMicrosecond);
BENCHMARK(stores_in_kernel_order)->Arg(100)->Arg(600)->Unit(benchmark::kMicrosecond);

}  // namespace
}  // namespace ifsfit
