#include <cmath>
#include <utility>

#include "search/objectives/measure_error.hpp"
#include "search/published/binary_ga/chromosome.hpp"
#include "search/published/binary_ga/gene_pool.hpp"
#include "support/catch.hpp"
#include "support/examples.hpp"

namespace ifsfit::testing {
namespace {

struct Example {
  Target target;
  Mesh mesh = make_mesh(target);
  Settings settings = settings_of({"run.method=binary-ga"});
  CodeSpace space{target, Probabilities::kByArea};

  Problem problem() const { return {target, mesh, settings}; }
};

}  // namespace

TEST_CASE("a chromosome holds a sign and nine bits for each coefficient") {
  CHECK(Chromosome(Genes(24), 10).length() == 240);
  CHECK(Chromosome({1, -1, 0.25, -0.002}, 10).genes() == Genes{1, -1, 128.0 / 511, -1.0 / 511});

  Random random(1);
  Chromosome flipped({0.25, 1}, 10);
  flipped.mutate(1, random);
  CHECK(flipped.genes() == Genes{-383.0 / 511, 0});
  Chromosome again(flipped.genes(), 10);  // with a negative zero
  again.mutate(1, random);
  CHECK(again.genes() == Genes{128.0 / 511, 1});
}

TEST_CASE("crossover cuts through coefficients") {
  Chromosome ones({-1, -1}, 10);
  Chromosome zeros({0, 0}, 10);
  ones.cross(zeros, 8, 12);
  CHECK(ones.genes() == Genes{-508.0 / 511, 255.0 / 511});
  CHECK(zeros.genes() == Genes{3.0 / 511, -256.0 / 511});
}

TEST_CASE("the collage tests pass true codes, and each fails its kind of false one") {
  const Example example{target_of(triangle(64))};
  const GenePool pool(example.problem(), {.stock = 1});
  const auto passes_with = [&](const Affine& second_map) {
    Code code = triangle(64);
    code.maps[1].affine = second_map;
    return pool.passes(example.space.encode(code));
  };
  CHECK(passes_with({0.5, 0, 0, 0.5, 0.5, 0}));
  CHECK_FALSE(passes_with({0.5, 0, 0, 0.5, 0.5, 0.5}));  // in the box, but not in the octagon
  CHECK_FALSE(passes_with({0.5, 0, 0, 0.5, 0, 0}));      // on top of the first copy
  CHECK_FALSE(passes_with({0.1, 0, 0, 0.1, 0.8, 0}));    // too little area
  CHECK_FALSE(passes_with({1, 0, 0, 0.25, 0, 0}));       // no contraction

  const Example leafy{target_of(fern(128))};
  CHECK(GenePool(leafy.problem(), {.stock = 1}).passes(leafy.space.encode(fern())));
}

TEST_CASE("the gene pool's codes are varied, exact in ten bits, and obey the collage tests") {
  const Example example{target_of(fern(64))};
  const GenePool pool(example.problem(), {});
  Random random(1);
  Genes previous;
  Code code;
  for (int drawn = 0; drawn < 50; ++drawn) {
    const Genes genes = pool.draw(4, random);
    CHECK(genes != std::exchange(previous, genes));
    CHECK(Chromosome(genes, 10).genes() == genes);
    CHECK(pool.passes(genes));
    example.space.decode(genes, code);
    double area = 0;
    for (const Map& map : code.maps) area += std::abs(map.affine.determinant());
    CHECK(area == Approx(1).margin(0.3));
    CHECK(contractivity(code) < 1);
  }
}

TEST_CASE("a figure that no code can tile still gets a pool and a finite fitness") {
  for (const auto& rows : std::vector<std::vector<std::string>>{
           {"...", ".#.", "..."}, {"..........", ".########.", ".........."}}) {
    const Settings settings =
        settings_of({"run.method=binary-ga", "run.population=8", "run.iterations=4",
                     "binary-ga.stock=64", "binary-ga.slack=0", "local.iterations=5"});
    const RunResult result = run_alone(make_target(picture_of(rows), "thin"), settings);
    CHECK(std::isfinite(result.history.best().fitness));
    CHECK(contractivity(result.code()) < 1);
  }
}

TEST_CASE("the objective is Eq. 4 of the three errors") {
  // A bar of four cells, and one map that sends everything to the cell two above its left end.
  const Example example{
      make_target(picture_of({"......", "......", "......", ".####.", "......"}), "bar")};
  const Code dot{.maps = {{{0, 0, 0, 0, 1.5 / 6, 3.5 / 6}, 1}}, .canvas = {6, 5}};
  const MeasureError error(example.problem());
  const MeasureError::Terms terms = error.terms(dot);
  CHECK(terms[0] == Approx(std::hypot(3, 2) / 6));
  CHECK(terms[1] == Approx(3.5 / std::sqrt(2) / 6 + (4.0 - 1) / 30));  // seen along a diagonal
  CHECK(terms[2] == Approx((4.0 + 1 + 3) / 4));
  double sum = 0;
  for (int i = 0; i < 3; ++i) {
    const double midpoint = error.midpoints()[i];
    sum += std::cbrt(terms[i]) / (1 + std::exp(4 / midpoint * (midpoint - terms[i])));
  }
  CHECK(make_objective(example.problem())(dot) == Approx(sum));
}

TEST_CASE("a map near the identity cannot pass for the figure") {
  const Example example{target_of(fern(64))};
  const Objective objective = make_objective(example.problem());
  const Code lazy{.maps = {{{0.99, 0, 0, 0.99, 0.005, 0.005}, 1}}, .canvas = {64, 64}};
  CHECK(objective(lazy) > 5 * objective(fern(64)));
}

}  // namespace ifsfit::testing
