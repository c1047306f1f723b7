#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "ifsfit/search/code_space.hpp"
#include "render/density.hpp"
#include "render/distances.hpp"
#include "support/catch.hpp"
#include "support/examples.hpp"

namespace ifsfit::testing {
namespace {

const Mesh kMesh{.size = {13, 9}, .scale = 13};

/// Equal masses on distinct cells.
GridMeasure scatter(int count, Random& random) {
  std::set<int> places;
  while (std::ssize(places) < count) places.insert(random.below(13 * 9));
  GridMeasure measure;
  for (const int place : places) measure.cells.push_back({place % 13, place / 13, 1.0 / count});
  return measure;
}

double apart(Cell one, Cell other) {
  return std::hypot(one.column - other.column, one.row - other.row) / kMesh.scale;
}

double farthest(const std::vector<Cell>& from, const std::vector<Cell>& to) {
  double most = 0;
  for (const Cell& one : from) {
    double least = HUGE_VAL;
    for (const Cell& other : to) least = std::min(least, apart(one, other));
    most = std::max(most, least);
  }
  return most;
}

/// Between equally many equal masses, some matching is a cheapest transport.
double cheapest_transport(const std::vector<Cell>& from, const std::vector<Cell>& to) {
  std::vector<int> partners(from.size());
  std::iota(partners.begin(), partners.end(), 0);
  double least = HUGE_VAL;
  do {
    double cost = 0;
    for (std::size_t i = 0; i < from.size(); ++i) {
      cost += from[i].mass * apart(from[i], to[partners[i]]);
    }
    least = std::min(least, cost);
  } while (std::ranges::next_permutation(partners).found);
  return least;
}

double mass_left_of(int column, const GridMeasure& measure) {
  double sum = 0;
  for (const Cell& cell : measure.cells) sum += cell.column < column ? cell.mass : 0;
  return sum;
}

/// Fills the square, with 70% of every part in its left half.
Code leaning_square(int side) {
  return {.maps = {{{0.5, 0, 0, 0.5, 0, 0}, 0.35},
                   {{0.5, 0, 0, 0.5, 0, 0.5}, 0.35},
                   {{0.5, 0, 0, 0.5, 0.5, 0}, 0.15},
                   {{0.5, 0, 0, 0.5, 0.5, 0.5}, 0.15}},
          .canvas = {side, side}};
}

}  // namespace

TEST_CASE("the Hausdorff distance equals brute force") {
  Random random(1);
  for (int round = 0; round < 300; ++round) {
    const GridMeasure one = scatter(1 + random.below(30), random);
    GridMeasure other = scatter(1 + random.below(30), random);
    if (round % 3 == 0) {
      const int row = random.below(40) - 15;
      other.strays.push_back({row >= 0 && row < 9 ? -3 : random.below(40) - 15, row});
    }
    CHECK(Distances(one, kMesh).hausdorff(other) ==
          Approx(std::max({farthest(one.cells, other.cells), farthest(other.cells, one.cells),
                           farthest(other.strays, one.cells)})));
  }
}

TEST_CASE("the Hutchinson estimate lies a little below the cheapest transport") {
  Random random(1);
  double shares = 0;
  for (int round = 0; round < 200; ++round) {
    const int count = 1 + round % 5;
    const GridMeasure one = scatter(count, random);
    const GridMeasure other = scatter(count, random);
    const double exact = cheapest_transport(one.cells, other.cells);
    const double estimate = Distances(one, kMesh).hutchinson(other);
    CHECK(estimate <= exact + 1e-12);
    CHECK(estimate >= (count == 1 ? 0.97 : 0.4) * exact);
    shares += exact > 0 ? estimate / exact : 1;
  }
  CHECK(shares / 200 > 0.8);
}

TEST_CASE("the Hutchinson estimate is exact along a line, and for a shift along one") {
  const Distances from({.cells = {{0, 2, 0.75}, {4, 2, 0.25}}}, kMesh);
  CHECK(from.hutchinson({.cells = {{1, 2, 0.5}}}) == Approx((0.75 * 1 + 0.25 * 3) / 13));
  CHECK(from.hutchinson({.cells = {{4, 4, 0.75}, {8, 4, 0.25}}}) == Approx(std::hypot(4, 2) / 13));
  CHECK(from.hutchinson(from.from()) == 0);
}

TEST_CASE("box dimensions are those of the closed forms") {
  const auto dimension = [](const Code& code) {
    GridMeasure drawn;
    sample_measure(code, {.size = code.canvas, .scale = code.canvas.width}, 2'000'000, drawn);
    return box_dimension(drawn.cells);
  };
  CHECK(dimension(triangle(256)) == Approx(std::log2(3)).margin(0.005));
  CHECK(dimension(triangle(600)) == Approx(std::log2(3)).margin(0.04));
  CHECK(dimension(leaning_square(32)) == Approx(2));
  Code line = triangle(256);
  line.maps.pop_back();
  CHECK(dimension(line) == Approx(1));
}

TEST_CASE("a round of the layer moves mass as a plain loop does, for any maps and mesh") {
  // 300 x 300 cells are too many for 16-bit nodes, and 2, 3 and 4 maps have loops of their own.
  for (const Size size : {Size{37, 21}, Size{300, 300}}) {
    const Mesh mesh{.size = size, .scale = size.width};
    std::vector<Cell> start;
    for (int at = 0; at < static_cast<int>(size.area()); ++at) {
      start.push_back({at % size.width, at / size.width, 1.0 / static_cast<double>(size.area())});
    }
    Random random(1);
    const CodeSpace space(size, kWhite, Probabilities::kByArea);
    for (int maps = 1; maps <= 5; ++maps) {
      Code code;
      space.decode(space.random_genes(maps, random), code);
      std::vector<double> gap(size.area());
      for (const Map& map : code.maps) {
        for (const Cell& cell : start) {
          const Point at =
              map.affine({(cell.column + 0.5) / mesh.scale, (cell.row + 0.5) / mesh.scale});
          const int column = static_cast<int>(std::floor(at.x * mesh.scale));
          const int row = static_cast<int>(std::floor(at.y * mesh.scale));
          if (column < 0 || column >= size.width || row < 0 || row >= size.height) continue;
          gap[row * size.width + column] += map.probability * cell.mass;
        }
      }
      GridMeasure pushed;
      push_measure(code, mesh, start, 1, pushed);
      for (const Cell& cell : pushed.cells) gap[cell.row * size.width + cell.column] -= cell.mass;
      CHECK(std::ranges::all_of(gap, [](double mass) { return std::abs(mass) < 1e-12; }));
    }
  }
}

TEST_CASE("the iterated measure is the multiplicative cascade") {
  const Mesh mesh{.size = {8, 8}, .scale = 8};
  GridMeasure measure;
  iterate_measure(leaning_square(8), mesh, 20, measure);
  REQUIRE(measure.cells.size() == 64);
  for (const Cell& cell : measure.cells) {
    double expected = 1;
    for (const int bit : {1, 2, 4}) expected *= (cell.column & bit) != 0 ? 0.15 : 0.35;
    CHECK(cell.mass == Approx(expected));
  }
  CHECK(measure.outside == 0);
  CHECK(measure.total() == Approx(1 / std::pow(0.35, 3)));
}

TEST_CASE("mass that leaves the mesh is counted") {
  Code code = leaning_square(8);
  code.maps[3].affine.e = 2;
  GridMeasure measure;
  push_measure(code, {.size = {8, 8}, .scale = 8}, {{0, 0, 1}}, 2, measure);
  CHECK(measure.outside == Approx(0.15));
  CHECK(measure.strays.front().column == 16);
}

TEST_CASE("a density picture reads back as its measure, on white and on black") {
  for (const Color background : {kWhite, kBlack}) {
    Code code = triangle(32);
    code.background = background;
    code.maps[1].probability = 0.5;
    for (Map& map : code.maps) {  // to the middle of a blank border
      map.affine.e = map.affine.e / 2 + 0.125;
      map.affine.f = map.affine.f / 2 + 0.125;
    }
    const Target target = make_target(draw_density(code), "density");
    const Mesh mesh = make_mesh(target);
    const GridMeasure read = target_measure(target, mesh);
    CHECK(read.cells.size() == 81);
    CHECK(mesh.active == 81);
    CHECK(mass_left_of(16, read) == Approx(0.8).margin(0.005));
    CHECK(read.total() == Approx(1 / std::pow(0.4, 4)).epsilon(0.06));
  }
}

TEST_CASE("a linear grey scale is read as it is, once the threshold lets all of it in") {
  Picture picture = Picture::filled({5, 3}, kWhite);
  picture.pixels[6] = {254, 254, 254};
  picture.pixels[8] = {56, 56, 56};
  const Target target = make_target(picture, "linear", {{{"image.threshold", 1}}});
  CHECK(mass_left_of(2, target_measure(target, make_mesh(target))) == Approx(1.0 / 200));
}

TEST_CASE("a target's measure has the mesh's cells, at any mesh") {
  Code code = fern(90);
  code.canvas.height = 61;
  const Target target = target_of(code);
  for (const int cells : {1, 7, 32, 89, 90}) {
    const Mesh mesh = make_mesh(target, cells);
    const GridMeasure measure = target_measure(target, mesh);
    CHECK(std::ssize(measure.cells) == mesh.active);
    CHECK(std::ranges::all_of(measure.cells,
                              [&](Cell cell) { return mesh.label(cell.column, cell.row) != 0; }));
  }
}

}  // namespace ifsfit::testing
