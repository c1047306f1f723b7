#include <set>

#include "search/published/ga_pso/color_ga.hpp"
#include "search/published/ga_pso/options.hpp"
#include "search/published/ga_pso/slots.hpp"
#include "support/catch.hpp"
#include "support/examples.hpp"

namespace ifsfit::testing {
namespace {

Settings small_ga_pso(std::vector<std::string> more) {
  more.insert(more.begin(), {"run.method=ga-pso", "run.iterations=150", "local.iterations=100"});
  return settings_of(more);
}

}  // namespace

TEST_CASE("the colour GA finds given colours") {
  const std::vector<Color> wanted{{200, 30, 90}, {5, 250, 128}};
  const ColorCost cost = [&](std::span<const Color> colors) {
    int off = 0;
    for (int i = 0; i < 2; ++i) {
      off += std::abs(colors[i].red - wanted[i].red) + std::abs(colors[i].green - wanted[i].green) +
             std::abs(colors[i].blue - wanted[i].blue);
    }
    return off / (6 * 255.0);
  };
  Random random(1);
  std::vector<Color> colors(2);
  const ColorGaOptions options = GaPsoOptions(small_ga_pso({})).colors;
  for (int round = 0; round < 10; ++round) {
    const double before = cost(colors);
    colors = evolve_colors(colors, cost, options, random);
    CHECK(cost(colors) <= before);
  }
  CHECK(cost(colors) < 1.0 / 255);
}

TEST_CASE("inertia falls by 0.05 every 100 iterations, down to its floor") {
  const GaPsoOptions options(small_ga_pso({}));
  CHECK(options.inertia_at(99) == 0.9);
  CHECK(options.inertia_at(250) == Approx(0.8));
  CHECK(options.inertia_at(12'000) == 0.4);
}

TEST_CASE("particles start with 2 to 10 maps, and any repaired one is a contractive code") {
  const Slots slots(CodeSpace({60, 40}, kWhite, Probabilities::kByArea), 2, 10);
  const std::vector<Color> colors(10);
  Random random(1);
  std::set<std::size_t> counts;
  Code code;
  for (int trial = 0; trial < 200; ++trial) {
    Genes position = slots.random_position(random);
    slots.decode(position, colors, code);
    counts.insert(code.maps.size());
    for (double& gene : position) gene += random.normal() - 1;
    slots.repair(position);
    slots.decode(position, colors, code);
    REQUIRE(code.maps.size() >= 2);
    REQUIRE(contractivity(code) < 1);
  }
  CHECK(counts == std::set<std::size_t>{2, 3, 4, 5, 6, 7, 8, 9, 10});
}

TEST_CASE("ga-pso improves on its start under every objective") {
  const Target target = target_of(fern(48));
  for (const std::string metric : {"hamming", "iou"}) {
    for (const std::string drawing : {"attractor", "collage"}) {
      const History history =
          run_alone(target,
                    small_ga_pso({"objective.metric=" + metric, "objective.drawing=" + drawing}))
              .history;
      CHECK(history.best().fitness < 0.6 * history.improvements.front().fitness);
      CHECK(history.best().metrics.intersection_over_union() > 0.45);
    }
  }
}

TEST_CASE("the fitness blends geometry and colour by alpha, and alpha moves the geometry") {
  const Target target = target_of(fern(48));
  std::vector<Affine> first_maps;
  for (const double alpha : {0.3, 0.9}) {
    const Improvement best =
        run_alone(target, small_ga_pso({"ga-pso.alpha=" + std::to_string(alpha), "run.maps=4"}))
            .history.best();
    CHECK(best.code.maps.size() == 4);
    CHECK(best.fitness ==
          Approx(alpha * best.metrics.hamming() + (1 - alpha) * best.metrics.color_error));
    first_maps.push_back(best.code.maps.front().affine);
  }
  CHECK(first_maps[0] != first_maps[1]);
}

}  // namespace ifsfit::testing
