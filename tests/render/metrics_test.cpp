#include <cmath>
#include <set>

#include "ifs/chaos_game.hpp"
#include "ifsfit/render/draw.hpp"
#include "ifsfit/search/code_space.hpp"
#include "render/canvas.hpp"
#include "support/catch.hpp"
#include "support/examples.hpp"

namespace ifsfit::testing {
namespace {

Code random_code(Random& random, Size canvas) {
  const CodeSpace space(canvas, kWhite, Probabilities::kByArea);
  Code code;
  space.decode(space.random_genes(2 + random.below(12), random), code);
  return code;
}

/// The textbook way: one walker, and a set of cells.
Metrics brute_force(const Code& code, const Mesh& mesh, int points) {
  ChaosGame game(code, 9);
  std::set<std::pair<int, int>> cells;
  while (points-- > 0) {
    const Point p = game.next();
    cells.emplace(std::floor(p.x * mesh.scale), std::floor(p.y * mesh.scale));
  }
  Metrics metrics{.drawn = std::ssize(cells)};
  for (const auto& [x, y] : cells) {
    metrics.intersection +=
        x >= 0 && x < mesh.size.width && y >= 0 && y < mesh.size.height && mesh.label(x, y) != 0;
  }
  return metrics;
}

/// Fills the square of side `size` from (x, y).
Code square(double x, double y, double size, int side) {
  Code code{.canvas = {side, side}};
  for (const double right : {0.0, size}) {
    for (const double up : {0.0, size}) {
      code.maps.push_back({{0.5, 0, 0, 0.5, (x + right) / 2, (y + up) / 2}, 1});
    }
  }
  return code;
}

}  // namespace

TEST_CASE("Sierpinski's triangle lights 3^n of 4^n cells") {
  const Target target = target_of(triangle(64));
  const Mesh mesh = make_mesh(target);
  CHECK(mesh.active == 729);
  const Metrics metrics = measure(triangle(64), mesh, 50'000);
  CHECK(metrics.intersection == 729);
  CHECK(metrics.mismatch_ratio() < 0.01);  // a point may round onto a cell's edge
  CHECK(metrics.color_error == 0);
}

TEST_CASE("the metrics of two overlapping squares are their areas") {
  const Target target = target_of(square(0.11, 0.11, 0.38, 20));  // cells 2 to 9
  const Metrics metrics = measure(square(0.31, 0.11, 0.38, 20), make_mesh(target), 20'000);
  CHECK(metrics.intersection == 32);
  CHECK(metrics.union_size() == 96);
  CHECK(metrics.mismatches() == 64);
  CHECK(metrics.mismatch_ratio() == 1);
  CHECK(metrics.intersection_over_union() == Approx(1.0 / 3));
  CHECK(metrics.intersection_over_input() == 0.5);
  CHECK(metrics.hamming() == 0.16);
}

TEST_CASE("cells outside the picture count, however far") {
  const Target target = target_of(square(0.11, 0.11, 0.38, 20));
  for (const double x : {-0.39, 0.91, -3.39, 50.11}) {
    const Metrics metrics = measure(square(x, 0.11, 0.38, 20), make_mesh(target), 20'000);
    CHECK(metrics.drawn == 64);
    CHECK(metrics.mismatches() == 128);
    if (std::abs(x) > 0.5) CHECK(metrics.color_error == 1);  // else the square is within reach
  }
}

TEST_CASE("the kernel lights as many cells as a plain chaos game") {
  Code wide = fern();
  wide.canvas = {90, 70};
  const Target target = target_of(wide);
  const Mesh mesh = make_mesh(target);
  Random random(1);
  for (int trial = 0; trial < 15; ++trial) {
    const Code code = random_code(random, wide.canvas);
    const Metrics fast = measure(code, mesh, 30'000);
    const Metrics plain = brute_force(code, mesh, 30'000);
    CHECK(fast.drawn == Approx(plain.drawn).epsilon(0.04).margin(10));
    CHECK(fast.intersection == Approx(plain.intersection).epsilon(0.04).margin(15));
  }
}

TEST_CASE("the kernel lights exactly its stamps' cells, on the grid and across its edges") {
  constexpr int kSide = 64;
  Random random(3);
  on_every_simd_target([&] {
    for (int trial = 0; trial < 10; ++trial) {
      AttractorSample sample;
      sample.take(random_code(random, {kSide, kSide}), 5000, {kSide, 0, 0, kSide, 0, 0});
      const Cloud& cloud = sample.cloud();
      std::vector<std::uint8_t> expected(kSide * kSide + 1), cells = expected;
      std::int64_t missed = 0;
      for (const auto& [w, first, count] : sample.stamps()) {
        for (int at = first; at < first + count; ++at) {
          const float x = w.a * cloud.x[at] + w.e + w.b * cloud.y[at];
          const float y = w.c * cloud.x[at] + w.f + w.d * cloud.y[at];
          const bool inside = x >= 0 && x < kSide && y >= 0 && y < kSide;
          missed += inside ? 0 : 1;
          if (inside) expected[static_cast<int>(y) * kSide + static_cast<int>(x)] = 1;
        }
      }
      const kernels::Plotted plotted = kernels::plot(sample.stamps(), cloud.x.data(),
                                                     cloud.y.data(), {cells.data(), kSide, kSide});
      cells.back() = 0;
      CHECK(plotted.missed == missed);
      CHECK((cells == expected));
    }
  });
}

TEST_CASE("a sample holds the points asked for") {
  AttractorSample sample;
  for (const int points : {1000, 27'777, 1'000'000}) {
    sample.take(fern(), points, {});
    int stamped = 0;
    for (const kernels::Stamp& stamp : sample.stamps()) stamped += stamp.count;
    CHECK(stamped == Approx(points).margin(kernels::kLanes));
  }
}

TEST_CASE("every SIMD target gives the same metrics") {
  const Target target = target_of(fern(150));
  const Mesh mesh = make_mesh(target);
  std::set<Bytes> outcomes;
  const int targets = on_every_simd_target([&] {
    Random random(2);
    std::vector<Metrics> all(40);
    for (Metrics& metrics : all) metrics = measure(random_code(random, {150, 150}), mesh);
    outcomes.insert(to_bytes(all));
  });
  CHECK(targets > 1);
  CHECK(outcomes.size() == 1);
}

TEST_CASE("the true code's collage is the target") {
  const Target target = target_of(triangle(64));
  const Mesh mesh = make_mesh(target);
  const Cloud cells = active_cells(mesh);
  Canvas& canvas = Canvas::of_this_thread(mesh);
  canvas.draw_collage(triangle(64), cells);
  CHECK(canvas.compare_and_clear(FarPoints::kByCell).mismatches() == 0);
}

TEST_CASE("an overlay shows each hit, miss and excess cell") {
  const Target target = target_of(square(0.11, 0.11, 0.38, 20));
  const Picture overlay = draw_overlay(square(0.21, 0.11, 0.48, 20), make_mesh(target), 20'000);
  const auto like = [&](int column, int row) {
    return std::ranges::count(overlay.pixels, overlay.pixels[(19 - row) * 20 + column]);
  };
  CHECK(like(5, 5) == 48);
  CHECK(like(2, 2) == 16);
  CHECK(like(12, 10) == 52);
}

}  // namespace ifsfit::testing
