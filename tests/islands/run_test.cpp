#include <set>

#include "islands/topology.hpp"
#include "search/registry.hpp"
#include "support/catch.hpp"
#include "support/examples.hpp"

namespace ifsfit::testing {
namespace {

Settings short_run(const std::string& method, const std::string& more = "run.seed=3") {
  return settings_of({"run.method=" + method, "run.maps=3", "run.population=24",
                      "run.iterations=12", "islands.count=3", "islands.interval=4",
                      "local.search=luus-jaakola", "local.iterations=10", more});
}

std::vector<int> destinations(const std::string& topology, int islands, int from) {
  std::vector<int> found;
  for (const Route& route : migration_routes(topology, islands, 1, 25)) {
    if (route.from == from) found.push_back(route.to);
  }
  return found;
}

}  // namespace

TEST_CASE("topologies link the islands that their names say") {
  CHECK(destinations("ring", 5, 4) == std::vector{0});
  CHECK(destinations("torus", 12, 0) == std::vector{1, 3, 4, 8});
  CHECK(destinations("torus", 4, 3) == std::vector{1, 2});
  CHECK(destinations("torus", 7, 3) == std::vector{2, 4});
  CHECK(destinations("complete", 4, 1) == std::vector{0, 2, 3});
  CHECK(destinations("random", 9, 5).size() == 1);
  CHECK(migration_routes("random", 9, 1, 25) != migration_routes("random", 9, 1, 50));
  CHECK(migration_routes("none", 4, 1, 25).empty());
  for (const std::string& name : topology_names()) CHECK(migration_routes(name, 1, 1, 25).empty());
}

TEST_CASE("every method gives the same bits on any threads and across resumes") {
  const Target target = target_of(fern(40));
  for (const MethodInfo& method : methods()) {
    INFO(method.name);
    Settings settings = short_run(method.name, "run.iterations=6");
    int pieces = 0;
    const Bytes unbroken = bits_of(run_alone(target, settings, 3));
    CHECK((bits_of(run_in_pieces(target, settings, pieces)) == unbroken));
    CHECK(pieces > 2);
    settings.values["run.seed"] = 2;
    CHECK((bits_of(run_alone(target, settings, 2)) != unbroken));
  }
}

TEST_CASE("every method gives the same bits on every SIMD target", "[slow]") {
  const Target target = target_of(fern(40));
  for (const MethodInfo& method : methods()) {
    INFO(method.name);
    const Settings settings = short_run(method.name, "run.iterations=5");
    std::set<Bytes> outcomes;
    CHECK(on_every_simd_target([&] { outcomes.insert(bits_of(run_alone(target, settings, 2))); }) >
          1);
    CHECK(outcomes.size() == 1);
  }
}

TEST_CASE("a migrant makes its destination at least as good as its source was") {
  const History history = run_alone(target_of(fern(40)), short_run("ga-pso")).history;
  REQUIRE(history.migrations.size() == 6);  // three routes, after iterations 4 and 8
  for (const Migration& migration : history.migrations) {
    CHECK(history.island_fitness[(migration.iteration + 1) * 3 + migration.to] <=
          migration.fitness);
  }
}

TEST_CASE("the history follows the best island, then the local search") {
  const Settings one_swarm = short_run("ga-pso", "ga-pso.cluster_swarms=false");
  const History history = run_alone(target_of(fern(40)), one_swarm).history;
  CHECK(history.search_iterations() == 12);
  CHECK(history.local_iterations() == 10);
  CHECK(history.evaluations[0] == 24);
  CHECK(history.evaluations[4] == 5 * 24);
  CHECK(history.evaluations[22] == history.evaluations[12] + 10);
  for (const Improvement& improvement : history.improvements) {
    if (improvement.iteration > 12) continue;
    const auto row = history.island_fitness.begin() + 3 * improvement.iteration;
    CHECK(improvement.fitness == *std::min_element(row, row + 3));
  }
}

TEST_CASE("an evaluation budget ends the search at the iteration that spends it") {
  const RunResult result =
      run_alone(target_of(fern(40)), short_run("ga-pso", "run.evaluations=90"));
  CHECK(result.ending == Ending::kEvaluations);
  CHECK(result.history.search_iterations() == 3);
}

}  // namespace ifsfit::testing
