#include "settings/catalog.hpp"
#include "settings/config_file.hpp"
#include "support/catch.hpp"
#include "support/examples.hpp"

namespace ifsfit::testing {

TEST_CASE("every default lies in its own range") {
  for (const Setting& setting : all_settings())
    CHECK(setting.checked(setting.fallback) == setting.fallback);
}

TEST_CASE("a choice beats the method's default, which beats the common one") {
  CHECK(settings_of({"run.method=ga-pso"}).integer("run.iterations") == 12'000);
  CHECK(settings_of({"run.method=ga-pso", "run.iterations=1e3"}).integer("run.iterations") == 1000);
}

TEST_CASE("a budget of evaluations lifts the default limit on iterations, but no chosen one") {
  CHECK(settings_of({"run.evaluations=500"}).integer("run.iterations") == 10'000'000);
  CHECK(settings_of({"run.evaluations=500", "run.iterations=7"}).integer("run.iterations") == 7);
}

TEST_CASE("settings without effect are dropped") {
  CHECK(settings_of({"run.method=ga-pso", "mads.frame=0.5"}) == settings_of({"run.method=ga-pso"}));
  CHECK(settings_of({"local.search=mads", "mads.frame=0.5"}).real("mads.frame") == 0.5);
}

TEST_CASE("a bad setting gets the rule and the value") {
  const auto cause = [](const std::string& assignment) {
    return error_of([&] { settings_of({"run.method=ga-pso", assignment}); });
  };
  CHECK(cause("ga-pso.alpha=7") == "ga-pso.alpha must lie between 0 and 1, but is 7");
  CHECK(cause("run.mesh=1.5") == "run.mesh must be a whole number, but is 1.5");
  CHECK_THAT(cause("ga-pso.alpha=nan"), has("must be a number"));
  CHECK_THAT(cause("islands.topology=star"), has("ring, torus"));
  CHECK_THAT(cause("islands.intreval=3"), has("the nearest is islands.interval"));
  CHECK_THAT(cause("mesh=3"), has("the nearest is run.mesh"));
  CHECK_THAT(cause("run.population=7"), has("at least 8"));
  CHECK_THAT(cause("ga-pso.min_maps=11"), has("above ga-pso.max_maps"));
}

TEST_CASE("a stored configuration reads back as it was") {
  const ScratchFolder folder;
  Settings settings = settings_of({"run.method=ga-pso", "ga-pso.alpha=1", "run.seed=1e15"});
  CHECK(read_config(folder.file("a.toml", to_toml(settings))) == settings);
}

TEST_CASE("a mistake in a configuration gets the file and line") {
  const ScratchFolder folder;
  const auto cause = [&](const std::string& text) {
    return error_of([&] { read_config(folder.file("a.toml", text)); });
  };
  CHECK_THAT(cause("[ga-pso]\n\nalpha = 7"), has("a.toml:3: ga-pso.alpha must lie between"));
  CHECK_THAT(cause("[run]\nmesh = [1]"), has("a.toml:2: run.mesh must be one number"));
  CHECK_THAT(cause("[run\n"), has("a.toml:1:"));
  CHECK_THAT(cause("format = 2"), has("format 1 only"));
}

}  // namespace ifsfit::testing
