#include <cmath>
#include <set>
#include <utility>

#include "ifsfit/base/error.hpp"
#include "render/density.hpp"
#include "search/pieces/by_piece.hpp"
#include "search/pieces/kernels.hpp"
#include "search/pieces/pieces.hpp"
#include "search/registry.hpp"
#include "support/catch.hpp"
#include "support/examples.hpp"
#include "truth/comparison.hpp"

namespace ifsfit::testing {
namespace {

Settings by_piece(const std::string& method, std::vector<std::string> more) {
  more.insert(more.begin(), {"run.method=" + method, "run.by_piece=true", "local.search=none"});
  return settings_of(more);
}

std::string refusal_of(const Target& target, const MethodInfo& method, const Settings& settings) {
  const Mesh mesh = make_mesh(target);
  IslandContext island{.population = 4, .objective = [](const Code&) { return 1.0; }};
  try {
    prepare_by_piece(method, {target, mesh, settings}).start(island);
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

}  // namespace

TEST_CASE("the sum of hits follows the distances to a line, on every SIMD target") {
  Plane plane = Plane::filled({20, 12}, 0);
  for (int x = 0; x < 20; ++x) plane(x, 4) = 1;
  const kernels::DistanceQuads distances{DistanceMap(plane)};
  Cloud points;
  Random random(1);
  for (int i = 0; i < 160; ++i) {
    points.x.push_back(static_cast<float>(random.uniform(-3, 13)));
    points.y.push_back(static_cast<float>(random.uniform(-8, 18)));
  }
  for (const int count : {1, 16, 67, 160}) {
    double expected = 0;
    for (int i = 0; i < count; ++i) {
      const double x = 2 * points.x[i] + 1, y = points.y[i] - 1;
      expected += 2 / (2 + std::abs(y - 4) + std::max({0.0, -x, x - 19}));
    }
    std::set<float> sums;
    on_every_simd_target([&] {
      sums.insert(kernels::sum_of_hits(points, count, {2, 0, 0, 1, 1, -1}, distances, 2));
    });
    CHECK(sums.size() == 1);
    CHECK(*sums.begin() == Approx(expected).epsilon(1e-4));
  }
}

TEST_CASE("each flat colour is a piece, however many and however alike they are") {
  Picture stripes = Picture::filled({100, 30}, kWhite);
  for_each_pixel({10, 5, 90, 25}, [&](int x, int y) {
    stripes.pixels[y * 100 + x] = {0, static_cast<std::uint8_t>(60 + x / 2 * 2), 0};
  });
  const Target target = make_target(stripes, "stripes");
  const Mesh mesh = make_mesh(target);
  const auto pieces = [&](const std::string& setting, int most) {
    return mesh_of_pieces({target, mesh, settings_of({setting})}, 100, most).palette.size();
  };
  CHECK(pieces("run.seed=1", 100) == 40);
  CHECK(pieces("run.seed=1", 39) == target.palette.size());
  CHECK(pieces("image.clusters=2", 100) == target.palette.size());
  CHECK_FALSE(has_one_color(target));
}

TEST_CASE("a search by piece is refused where it cannot work, with the reason") {
  Code black = triangle(48);
  for (Map& map : black.maps) map.color = kBlack;
  const MethodInfo& cuckoo = find_method("cuckoo");
  const Settings settings = by_piece("cuckoo", {});
  for (const Target& target : {target_of(black), make_target(draw_density(fern(64)), "density")})
    CHECK(refusal_of(target, cuckoo, settings).find("has one colour") != std::string::npos);

  const Target target = target_of(triangle(48));
  CHECK(refusal_of(target, cuckoo, settings).empty());
  CHECK(refusal_of(target, cuckoo, by_piece("cuckoo", {"run.maps=4"}))
            .find("run.maps is 4 and the figure has 3 colours") != std::string::npos);
  MethodInfo deaf = cuckoo;
  deaf.prepare = [&](const Problem& problem) {
    Search search = cuckoo.prepare(problem);
    search.start = [start = search.start](IslandContext& island) {
      const Objective lent = std::exchange(island.objective, [](const Code&) { return 7.0; });
      auto method = start(island);
      island.objective = lent;
      return method;
    };
    return search;
  };
  CHECK(refusal_of(target, deaf, settings).find("`evaluate`") != std::string::npos);
}

TEST_CASE("every method searches by piece, with the same bits on any threads and across resumes") {
  const Target target = target_of(triangle(40));
  for (const MethodInfo& method : methods()) {
    if (method.name == "collage") continue;  // it always follows the colours
    INFO(method.name);
    const Settings settings =
        by_piece(method.name, {"run.population=12", "run.iterations=6", "islands.count=2",
                               "islands.interval=2", "binary-ga.stock=64", "run.mesh=20"});
    const RunResult result = run_alone(target, settings, 2);
    int stops = 0;
    CHECK((bits_of(run_in_pieces(target, settings, stops)) == bits_of(result)));
    CHECK(stops > 2);
    for (std::size_t i = 0; i < 3; ++i) CHECK(result.code().maps.at(i).color == target.palette[i]);
    // On a ring of two, each island has the better map for every piece after a migration.
    const auto& errors =
        std::ranges::find(result.history.own, "piece_error", &OwnSeries::name)->values;
    CHECK(std::max(errors[6], errors[7]) <= std::min(errors[4], errors[5]));
    CHECK(errors.back() < errors[1]);
  }
}

TEST_CASE("piece by piece, cuckoo finds the true code", "[slow]") {
  const Code truth = triangle(128);
  const Settings settings =
      by_piece("cuckoo", {"run.iterations=300", "cuckoo.schedule=300", "islands.count=2"});
  CHECK(TruthComparison(truth)(run_alone(target_of(truth), settings, 2).code()).is_true);
}

}  // namespace ifsfit::testing
