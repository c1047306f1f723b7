// A user's program with an objective and a local search of its own, whose answers are known.
#include <ifsfit/base/portable_math.hpp>
#include <ifsfit/program.hpp>
#include <ifsfit/search/local_search.hpp>
#include <ifsfit/search/objective.hpp>

namespace {

using namespace ifsfit;

/// The squared distance of the first map's a from a setting.
Objective prepare_distance(const Problem& problem) {
  return [goal = problem.settings.real("distance.goal")](const Code& code) {
    return portable::pow(std::abs(code.maps.front().affine.a - goal), 2);
  };
}

/// Tries the first map as a plain halving.
class Halving : public LocalSearch {
 public:
  using LocalSearch::LocalSearch;

  void advance() override {
    Genes trial = genes();
    trial[0] = trial[3] = 0.5;
    trial[1] = trial[2] = 0;
    attempt(trial);
  }
};

}  // namespace

int main(int argc, char** argv) {
  register_objective(
      {"distance", {Setting::real("distance.goal", 0.5, -1, 1, "of a")}, prepare_distance});
  register_local_search({.name = "halving", .start = start_local<Halving>});
  return run_program(argc, argv);
}
