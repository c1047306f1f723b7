#include "islands/forecast.hpp"

#include <catch2/catch.hpp>

#include "settings/catalog.hpp"

namespace ifsfit {

TEST_CASE("a forecast goes on at the recent pace, up to the first budget that is spent") {
  // 5 s to set up, 10 iterations of 1 s, and then 90 of 0.2 s. Each has 50 evaluations.
  History history{.improvements = {{}}, .islands = 1};
  for (int row = 0; row <= 100; ++row) {
    history.seconds.push_back(5 + std::min(row, 10) + 0.2 * std::max(0, row - 10));
    history.evaluations.push_back(std::int64_t{50} * (row + 1));
    history.island_fitness.push_back(0);
  }
  const Settings settings = resolve({{{"run.method", "ga-pso"}, {"local.search", "none"}}});
  const auto seconds_left = [&](const Budget& budget) {
    return forecast_of(history, settings, budget, false).value().seconds();
  };
  CHECK(seconds_left({.iterations = 1100}) == Approx(200));
  CHECK(seconds_left({.iterations = 1100, .evaluations = 10'050}) == Approx(20));
  CHECK(seconds_left({.iterations = 1100, .seconds = 40}) == Approx(7));
  CHECK(forecast_of(history, settings, {.iterations = 1100}, true).value().seconds() == 0);
  history.island_fitness.resize(1);
  CHECK_FALSE(forecast_of(history, settings, {.iterations = 1100}, false));
}

}  // namespace ifsfit
