#include "truth/comparison.hpp"

#include <cmath>

#include "support/catch.hpp"
#include "support/examples.hpp"
#include "truth/symmetries.hpp"

namespace ifsfit::testing {
namespace {

Code grid_code(int side, const std::vector<std::pair<int, int>>& places) {
  Code code{.canvas = {100, 100}};
  for (const auto& [x, y] : places)
    code.maps.push_back({{1.0 / side, 0, 0, 1.0 / side, 1.0 * x / side, 1.0 * y / side}, 1});
  return code;
}

}  // namespace

TEST_CASE("a figure has the symmetries of its group, also when it is sheared", "[slow]") {
  const Affine shear{1, 0.6, 0, 0.7, 0.1, 0.2};
  const Code cross = grid_code(3, {{1, 0}, {0, 1}, {1, 1}, {2, 1}, {1, 2}});
  CHECK(symmetries_of(cross).size() == 8);
  CHECK(symmetries_of(moved(triangle(100), shear)).size() == 6);
  // A square hull, but only the diagonals' mirrors and the half turn keep the inside.
  CHECK(symmetries_of(grid_code(4, {{0, 0}, {3, 0}, {0, 3}, {3, 3}, {1, 1}, {2, 2}})).size() == 4);
  CHECK(symmetries_of(fern()).size() == 1);
  CHECK(symmetries_of(grid_code(3, {{0, 0}, {2, 0}})).size() == 1);  // a line has no hull
}

TEST_CASE("a code is true up to the figure's symmetries, and its error is a share of the size") {
  const Code truth = grid_code(2, {{0, 0}, {1, 0}, {0, 1}});
  const TruthComparison compare(truth);
  CHECK(compare(truth).map_error == 0);
  CHECK(compare(truth).measure_overlap == 1);

  Code mirrored = truth;
  mirrored.maps[1].affine = mirrored.maps[1].affine * Affine{0, 1, 1, 0};
  std::swap(mirrored.maps[0], mirrored.maps[2]);
  CHECK(compare(mirrored).map_error < 0.002);
  CHECK(compare(mirrored).is_true);

  for (const double shift : {0.015, 0.05}) {
    Code shifted = truth;
    shifted.maps[2].affine.e += shift;
    CHECK(compare(shifted).map_error == Approx(shift).epsilon(0.01));
    CHECK(compare(shifted).is_true == (shift < 0.02));
  }

  Code longer = truth;
  longer.maps.push_back({truth.maps[0].affine * truth.maps[1].affine, 1e-3});
  CHECK_FALSE(compare(longer).is_true);
  CHECK(false_claim(compare(longer), "recovered") == 0);  // it is alike

  // The base line holds (2/3)^6 of the measure, in the lowest of 64 rows.
  const TruthScore line = compare(grid_code(2, {{0, 0}, {1, 0}}));
  CHECK(line.measure_overlap == Approx(std::pow(2.0 / 3, 6)).epsilon(0.05));
  CHECK(false_claim(line, "recovered") == 1);
  CHECK(false_claim(line, "approximated") == 0);
}

TEST_CASE("a map of under 2% does not count") {
  Code code = fern();
  const TruthComparison compare(code);
  code.maps.erase(std::ranges::min_element(code.maps, {}, &Map::probability));
  CHECK(compare(code).is_true);
}

}  // namespace ifsfit::testing
