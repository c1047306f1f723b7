#include <cmath>

#include "ifs/formats/code_json.hpp"
#include "ifs/limits.hpp"
#include "support/catch.hpp"
#include "support/examples.hpp"

namespace ifsfit::testing {
namespace {

Affine random_affine(Random& random) {
  return {random.normal(), random.normal(), random.normal(),
          random.normal(), random.normal(), random.normal()};
}

}  // namespace

TEST_CASE("contractivity is the longest image of a unit vector") {
  Random random(1);
  for (int trial = 0; trial < 20; ++trial) {
    const Affine w = random_affine(random);
    double longest = 0;
    for (int step = 0; step < 3142; ++step) {
      const double x = std::cos(step * 1e-3), y = std::sin(step * 1e-3);
      longest = std::max(longest, std::hypot(w.a * x + w.b * y, w.c * x + w.d * y));
    }
    CHECK(w.contractivity() == Approx(longest));
  }
  CHECK(Affine{2, 0, 0, 0.1}.contractivity() == Approx(2));  // though |det| is 0.2
}

TEST_CASE("products, inverses and fixed points do what they say") {
  Random random(2);
  for (int trial = 0; trial < 20; ++trial) {
    const Affine v = random_affine(random), w = random_affine(random);
    const Point p{0.3, -2};
    CHECK((v * w)(p).x == Approx(v(w(p)).x));
    CHECK((v * w)(p).y == Approx(v(w(p)).y));
    CHECK(w.inverse()(w(p)).x == Approx(p.x));
    CHECK(w.inverse()(w(p)).y == Approx(p.y));
    CHECK(w(w.fixed_point()).x == Approx(w.fixed_point().x));
  }
}

TEST_CASE("probabilities follow the areas, and flat maps keep some") {
  Code code{.maps = {{{0.6, 0, 0, 0.5}}, {{-0.2, 0, 0, 0.5}}, {{0, 0, 0, 0.5}}}};
  weigh_by_area(code);
  CHECK(code.maps[0].probability == Approx(0.75 / 1.01));
  CHECK(code.maps[1].probability == Approx(0.25 / 1.01));
  CHECK(code.maps[2].probability == Approx(0.01 / 1.01));
}

TEST_CASE("code.json keeps every bit") {
  Random random(3);
  Code code{.canvas = {640, 480}, .background = {1, 2, 3}};
  for (int i = 0; i < 30; ++i)
    code.maps.push_back({random_affine(random), random.uniform(), {9, 8, 7}});
  CHECK(parse_code_json(to_code_json(code)) == code);
}

TEST_CASE("a faulty code.json gets its cause") {
  const std::string head = R"({"format": 1, "canvas": {"width": 4, "height": 4}, "maps": )";
  const std::string map = R"([{"a": 0, "b": 0, "c": 0, "d": 0, "e": 0, "f": 0)";
  const auto cause = [](const std::string& text) {
    return error_of([&] { parse_code_json(text); });
  };
  CHECK_THAT(cause(head), has("not valid JSON"));
  CHECK_THAT(cause(head + map + "}]}"), has("map 1 has no \"p\""));
  CHECK_THAT(cause(head + map + R"(, "p": "1"}]})"), has("must be a number"));
  CHECK_THAT(cause(head + map + R"(, "p": 1, "color": "red"}]})"), has("colour must look like"));
  CHECK_THAT(cause(R"({"format": 2})"), has("format 2"));
  CHECK_THAT(cause(std::string(10'000, '[')), has("nests"));
}

TEST_CASE("a code is drawable if it contracts on average") {
  Code code{.maps = {{{1.5, 0, 0, 1.5}, 1}, {{0.2, 0, 0, 0.2, 1, 0}, 1}}};
  CHECK_NOTHROW(require_drawable(code));
  code.maps[0].probability = 9;
  CHECK_THAT(error_of([&] { require_drawable(code); }), has("diverges"));
}

}  // namespace ifsfit::testing
