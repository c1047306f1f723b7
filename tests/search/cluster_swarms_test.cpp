#include <set>

#include "search/published/ga_pso/coupled_swarms.hpp"
#include "search/registry.hpp"
#include "support/catch.hpp"
#include "support/examples.hpp"

namespace ifsfit::testing {
namespace {

Settings ga_pso(std::vector<std::string> more) {
  more.insert(more.begin(), {"run.method=ga-pso", "local.search=none"});
  return settings_of(more);
}

/// One island, with all that it refers to.
struct SwarmIsland {
  SwarmIsland(const Target& target, const std::vector<std::string>& assignments)
      : mesh(make_mesh(target)),
        settings(ga_pso(assignments)),
        search(find_method("ga-pso").prepare({target, mesh, settings})),
        context{.population = settings.count("run.population"),
                .random = Random(settings.integer("run.seed")),
                .objective = search.objective},
        method(search.start(context)) {}

  void advance(int iterations) const {
    while (iterations-- > 0) method->advance();
  }
  double overlap() const { return measure(method->best().code, mesh).intersection_over_union(); }

  Mesh mesh;
  Settings settings;
  Search search;
  IslandContext context;
  std::unique_ptr<Method> method;
};

}  // namespace

TEST_CASE("a cluster's swarm finds the map that drew the cluster", "[slow]") {
  const Code truth = fern(120);
  const std::vector<PieceError> errors = piece_errors(make_mesh(target_of(truth)), 3);
  REQUIRE(errors.size() == 3);  // without the stem, the smallest
  const GaPsoOptions options(ga_pso({}));
  Random random(1);
  for (const PieceError& error : errors) {
    ClusterSwarm swarm(error, options);
    for (int step = 0; step < 60 * ClusterSwarm::kStepsPerFlight; ++step) swarm.step(random);
    const Map found = swarm.best_map();
    const auto drawn_by = std::ranges::find(truth.maps, found.color, &Map::color);
    REQUIRE(drawn_by != truth.maps.end());
    for (const Point corner : {Point{0.47, 0.02}, Point{0.82, 0.98}, Point{0.18, 0.44}}) {
      CHECK(found.affine(corner).x == Approx(drawn_by->affine(corner).x).margin(0.015));
      CHECK(found.affine(corner).y == Approx(drawn_by->affine(corner).y).margin(0.015));
    }
  }
}

TEST_CASE("with cluster swarms ga-pso draws the fern in its colours, and without a blob",
          "[slow]") {
  const Target target = target_of(fern(100));
  const Metrics ours = run_alone(target, ga_pso({"run.iterations=600"}), 2).final_metrics;
  CHECK(ours.maps == 4);
  CHECK(ours.intersection_over_union() > 0.85);
  CHECK(ours.color_error < 0.002);
  const Settings literal = ga_pso({"run.iterations=600", "ga-pso.cluster_swarms=false"});
  CHECK(run_alone(target, literal, 2).final_metrics.intersection_over_union() < 0.8);
}

TEST_CASE("a migrant hands on the clusters' maps, even if its own code is poor") {
  const Target target = target_of(triangle(48));
  const SwarmIsland source(target, {"run.population=48"});
  source.advance(200);
  REQUIRE(source.overlap() > 0.8);

  const SwarmIsland fresh(target, {"run.population=48", "run.seed=2"});
  Candidate migrant = fresh.method->emigrants(1).front();
  const Genes maps = source.method->emigrants(1).front().genes;
  constexpr int kGenesOfClusters = 3 * 7;
  std::copy(maps.end() - kGenesOfClusters, maps.end(), migrant.genes.end() - kGenesOfClusters);
  REQUIRE(fresh.overlap() < 0.5);
  fresh.method->immigrate({migrant});
  CHECK(fresh.overlap() > 0.6);
  CHECK(fresh.method->best().code.maps.size() == 3);
}

TEST_CASE("the number of maps need not be that of the clusters") {
  const Target target = target_of(triangle(32));
  for (const int maps : {2, 5}) {
    const SwarmIsland island(target, {"run.population=48", "run.maps=" + std::to_string(maps)});
    island.advance(70);
    CHECK(std::ssize(island.method->best().code.maps) == maps);
  }
  // Two clusters, but the red one takes two maps.
  Code code = triangle(32);
  code.maps[1].color = code.maps[0].color;
  const Target two_colors = target_of(code);
  const SwarmIsland island(two_colors, {"run.population=48"});
  island.method->immigrate({{code}});
  island.advance(70);
  CHECK(island.method->best().code.maps.size() >= 3);
  CHECK(island.overlap() > 0.9);
}

TEST_CASE("the best fitness is the best code's, and never rises") {
  const Target target = target_of(fern(32));
  for (const std::string reading : {"true", "false"}) {
    const SwarmIsland island(target, {"run.population=24", "ga-pso.cluster_swarms=" + reading});
    for (int iteration = 0; iteration < 150; ++iteration) {
      const double before = island.method->best().fitness;
      island.advance(1);
      const Candidate& best = island.method->best();
      REQUIRE(best.fitness <= before);
      REQUIRE(best.fitness == island.search.objective(best.code));
    }
  }
}

TEST_CASE("cluster swarms give the same bits across resumes and on every SIMD target", "[slow]") {
  const Target target = target_of(fern(32));
  const std::vector<std::string> settings{"run.population=48"};
  std::set<Bytes> outcomes;
  on_every_simd_target([&] {
    const SwarmIsland island(target, settings);
    island.advance(160);  // past a refining flight
    outcomes.insert(to_bytes(*island.method));
  });
  auto island = std::make_unique<SwarmIsland>(target, settings);
  for (int piece = 0; piece < 20; ++piece) {
    island->advance(8);
    const Bytes state = to_bytes(island->context.random) + to_bytes(*island->method);
    island = std::make_unique<SwarmIsland>(target, settings);
    Archive archive(state);
    archive(island->context.random, *island->method);
  }
  outcomes.insert(to_bytes(*island->method));
  CHECK(outcomes.size() == 1);
}

TEST_CASE("a picture of one colour runs alike under every reading") {
  Code black = fern(32);
  for (Map& map : black.maps) map.color = kBlack;
  const Target target = target_of(black);
  const Settings present = ga_pso({"run.iterations=70"});
  const Settings former =
      ga_pso({"run.iterations=70", "ga-pso.cluster_swarms=false", "objective.color_error=per-map"});
  CHECK(run_alone(target, present).code() == run_alone(target, former).code());
}

TEST_CASE("the true fern outranks the blobs of the literal swarm at every alpha", "[slow]") {
  const Code truth = fern(80);
  const Target target = target_of(truth);
  const Mesh mesh = make_mesh(target);
  Code near_miss = truth;
  near_miss.maps.front().affine.e += 0.5 / 80;
  for (const std::string alpha : {"0.01", "0.1", "0.3", "0.5", "0.7", "0.9", "1"}) {
    const Settings settings = ga_pso({"ga-pso.alpha=" + alpha});
    const Objective objective = find_method("ga-pso").prepare({target, mesh, settings}).objective;
    // Each blob is bred for this very alpha, under the one colour error or the other.
    for (const std::string pairing : {"matched", "per-map"}) {
      INFO(alpha << " " << pairing);
      const Code blob = run_alone(target, ga_pso({"ga-pso.alpha=" + alpha, "run.iterations=60",
                                                  "ga-pso.cluster_swarms=false",
                                                  "objective.color_error=" + pairing}))
                            .code();
      CHECK(objective(truth) < objective(blob));
      CHECK(objective(near_miss) < objective(blob));
    }
  }
}

TEST_CASE("a slot that is switched on starts in the colour under it") {
  const Target target = target_of(fern(32));
  const SwarmIsland island(target, {"run.population=40", "ga-pso.cluster_swarms=false"});
  const Slots slots(CodeSpace(target, Probabilities::kByArea), 2, 10);
  const std::vector<bool> of_leader = slots.used_by(island.method->best().genes);
  int new_slots = 0;
  for (const Candidate& particle : island.method->emigrants(40)) {
    auto map = particle.code.maps.begin();
    for (int slot = 0; slot < slots.count(); ++slot) {
      if (!slots.in_use(particle.genes, slot)) continue;
      const Color color = map++->color;
      if (of_leader[slot]) continue;
      ++new_slots;
      CHECK(std::ranges::count(target.palette, color) == 1);  // the slots' own are still random
    }
  }
  CHECK(new_slots > 0);
}

TEST_CASE("alpha decides the leader from the first iteration") {
  const Target target = target_of(fern(32));
  const SwarmIsland by_color(target, {"ga-pso.alpha=0.1"}), by_shape(target, {"ga-pso.alpha=0.9"});
  by_color.advance(1);
  by_shape.advance(1);
  const Metrics colorful = measure(by_color.method->best().code, by_color.mesh);
  const Metrics shapely = measure(by_shape.method->best().code, by_shape.mesh);
  CHECK(colorful.color_error < shapely.color_error);
  CHECK(shapely.hamming() < colorful.hamming());
}

}  // namespace ifsfit::testing
