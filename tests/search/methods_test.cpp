#include <cmath>
#include <numbers>

#include "search/published/levy.hpp"
#include "search/registry.hpp"
#include "support/catch.hpp"
#include "support/examples.hpp"

namespace ifsfit::testing {
namespace {

/// One island of a method, on a small picture.
struct Island {
  Island(const std::vector<std::string>& assignments, const Code& source,
         const Objective& objective = {}, std::uint64_t seed = 1)
      : target(target_of(source)),
        mesh(make_mesh(target)),
        settings(settings_of(assignments)),
        search(find_method(settings.text("run.method")).prepare({target, mesh, settings})),
        context{.population = settings.count("run.population"),
                .random = Random(seed),
                .objective = objective ? objective : search.objective},
        method(search.start(context)) {}

  double advance(int iterations) const {
    while (iterations-- > 0) method->advance();
    return method->best().fitness;
  }

  Target target;
  Mesh mesh;
  Settings settings;
  Search search;
  IslandContext context;
  std::unique_ptr<Method> method;
};

/// The first map's six coefficients, as offsets from the functions' minimum.
Genes offsets(const Code& code) {
  return moved(CodeSpace(code.canvas, kWhite, Probabilities::kByArea).encode(code),
               {0.3, -0.2, 0.1, 0.4, -0.35, 0.2}, -1);
}

double sphere(const Code& code) {
  double sum = 0;
  for (const double offset : offsets(code)) sum += offset * offset;
  return sum;
}

/// Of the last `variables` coefficients, each stretched to a range of 4.
Objective rosenbrock(int variables) {
  return [variables](const Code& code) {
    const Genes z = moved(Genes(6, 1), offsets(code), 2);
    double sum = 0;
    for (int i = 6 - variables; i < 5; ++i) {
      sum += 100 * std::pow(z[i + 1] - z[i] * z[i], 2) + std::pow(1 - z[i], 2);
    }
    return sum;
  };
}

double solve(std::vector<std::string> assignments, const Objective& function, int iterations) {
  assignments.emplace_back("run.maps=1");
  return Island(assignments, triangle(16), function).advance(iterations);
}

std::int64_t evaluations_of(std::vector<std::string> assignments, int iterations) {
  assignments.insert(assignments.end(), {"run.maps=1", "run.population=100"});
  const Island island(assignments, triangle(16), sphere);
  island.advance(iterations);
  return island.context.evaluations;
}

}  // namespace

TEST_CASE("Mantegna's factor has its known values") {
  CHECK(LevyFlight(1.5).factor() == Approx(0.6965745).epsilon(1e-6));
  CHECK(LevyFlight(1).factor() == Approx(1).epsilon(1e-10));  // Cauchy's distribution
}

TEST_CASE("Lévy steps have the tail of the stable distribution") {
  constexpr int kSteps = 400'000;
  for (const double beta : {1.0, 1.5}) {
    const LevyFlight flight(beta);
    Random random(1);
    std::vector<double> steps(kSteps);
    for (double& step : steps) step = flight.step(random);
    for (const double length : {10.0, 40.0}) {
      const double one_tail = kSteps * std::tgamma(beta) * std::sin(std::numbers::pi * beta / 2) /
                              std::numbers::pi * std::pow(length, -beta);
      for (const double sign : {-1, 1}) {
        CHECK(std::ranges::count_if(steps, [&](double step) { return sign * step > length; }) ==
              Approx(one_tail).margin(4 * std::sqrt(one_tail)));
      }
    }
  }
}

// The best of 50,000 random points is about 0.05 on the sphere, and 0.001 on Rosenbrock's valley.
TEST_CASE("the population methods solve the sphere and Rosenbrock's valley") {
  struct Case {
    std::vector<std::string> settings;
    int iterations;
    double on_sphere, on_valley;
  };
  for (const Case& each : std::vector<Case>{
           {{"run.method=cuckoo", "run.population=25"}, 1500, 1e-9, 1e-4},
           {{"run.method=cuckoo", "run.population=25", "cuckoo.variant=plain"}, 1500, 1e-4, 3e-4},
           {{"run.method=cuckoo", "run.population=25", "cuckoo.rebuild=mix"}, 1500, 1e-9, 1e-9},
           // As published, bats seldom accept, so their steps stay long.
           {{"run.method=bat", "run.population=8"}, 6000, 0.02, 1e-4},
           {{"run.method=bat", "run.population=20", "bat.acceptance=own"}, 2500, 1e-7, 1e-7},
           {{"run.method=binary-ga", "run.population=100", "binary-ga.mutation=0.01"},
            500,
            1e-5,
            1e-4},
       }) {
    INFO(each.settings.front() << " " << each.settings.back());
    CHECK(solve(each.settings, sphere, each.iterations) < each.on_sphere);
    CHECK(solve(each.settings, rosenbrock(2), each.iterations) < each.on_valley);
  }
}

TEST_CASE("Powell and Nelder-Mead follow Rosenbrock's valley to its end, and stop there") {
  const CodeSpace space({10, 10}, kWhite, Probabilities::kByArea);
  for (const std::string name : {"powell", "nelder-mead"}) {
    INFO(name);
    const Settings settings = settings_of({"local.search=" + name, name + ".tolerance=1e-7"});
    IslandContext island{.objective = rosenbrock(6)};
    Candidate start;
    space.decode(Genes(6), start.code);
    start.fitness = island.objective(start.code);
    const auto search = find_local_search(name)->start(island, {settings, space, start});
    for (int left = 5000; left > 0 && !search->finished(); --left) search->advance();
    CHECK(search->finished());
    CHECK(search->best().fitness < 1e-9);
  }
}

TEST_CASE("cuckoos abandon the scheduled share of their nests") {
  // Each iteration, all nests but the best lay an egg.
  CHECK(evaluations_of({"run.method=cuckoo", "cuckoo.variant=plain"}, 10) == 100 + 10 * (99 + 25));
  const std::vector<std::string> falling{"run.method=cuckoo", "cuckoo.schedule=4",
                                         "cuckoo.final_discovery=0.1"};
  CHECK(evaluations_of(falling, 6) == 100 + 6 * 99 + (50 + 40 + 30 + 20 + 10 + 10));
}

TEST_CASE("bats that steer away scatter to the walls, and bats that steer toward do not") {
  const auto share_on_walls = [](const std::string& steering) {
    // Every bat tries its own position, and with no loudness takes none, so nothing but its flight
    // moves it. A map's shift is at a wall at -1 and at 1.
    int shifts = 0, on_walls = 0;
    const Objective watch = [&](const Code& code) {
      const Genes genes = CodeSpace(code.canvas, kWhite, Probabilities::kByArea).encode(code);
      shifts += 2;
      on_walls += int{std::abs(genes[4]) > 0.999} + int{std::abs(genes[5]) > 0.999};
      return sphere(code);
    };
    const Island island({"run.method=bat", "run.maps=1", "bat.loudness=0", "bat.pulse_rate=1",
                         "bat.steering=" + steering},
                        triangle(16), watch);
    island.advance(50);
    shifts = on_walls = 0;
    island.advance(10);
    return 1.0 * on_walls / shifts;
  };
  CHECK(share_on_walls("away") > 0.9);
  CHECK(share_on_walls("toward") < 0.5);
}

TEST_CASE("a code from outside is taken if its maps fit, and skipped if not") {
  for (const std::string name : {"ga-pso", "cuckoo", "bat", "binary-ga"}) {
    INFO(name);
    const Island island({"run.method=" + name, "run.maps=3", "run.population=12"}, triangle(32));
    const Candidate first = island.method->best();
    island.method->immigrate({{fern(32), 0}});
    CHECK(to_bytes(island.method->best()) == to_bytes(first));

    island.method->immigrate({{triangle(32)}});
    const Candidate taken = island.method->best();
    CHECK(taken.code.maps[1].affine == triangle(32).maps[1].affine);
    CHECK(taken.fitness == island.search.objective(taken.code));
    CHECK(island.advance(4) <= taken.fitness);
  }
  const Island free({"run.method=ga-pso", "run.population=12"}, triangle(32));
  free.method->immigrate({{triangle(32)}});
  CHECK(free.method->best().code.maps.size() == 3);
  CHECK(free.method->best().fitness < 0.01);
}

TEST_CASE("every method takes every objective, and every local search after it") {
  const Target target = target_of(fern(24));
  std::size_t turn = 0;
  for (const std::string name : {"ga-pso", "cuckoo", "bat", "binary-ga"}) {
    for (const std::string metric : {"hamming", "iou", "sigmoid"}) {
      for (const std::string drawing : {"attractor", "collage", "measure"}) {
        const std::string local = local_searches()[turn++ % local_searches().size()].name;
        INFO(name << " " << metric << " " << drawing << " " << local);
        const Settings settings =
            settings_of({"run.method=" + name, "run.maps=2", "run.population=8", "run.iterations=1",
                         "objective.metric=" + metric, "objective.drawing=" + drawing,
                         "binary-ga.stock=64", "local.search=" + local, "local.iterations=40"});
        const History history = run_alone(target, settings).history;
        CHECK(history.local_iterations() > 0);
        CHECK(history.best().fitness < history.improvements.front().fitness);
      }
    }
  }
}

}  // namespace ifsfit::testing
