// The whole of ifsfit, with one more method: own_program study own_method.toml -o out/own
#include <ifsfit/program.hpp>
#include <ifsfit/search/population.hpp>

namespace {

using namespace ifsfit;

/// Each member tries a mutant of the best code, and takes it if it is better than its own.
class Example : public Population {
 public:
  Example(IslandContext& island, const Problem& problem)
      : Population(island, problem, Probabilities::kByArea),
        step_(problem.settings.real("example.step")) {}

  void advance() override {
    for (Member& member : members()) {
      Genes genes = best().genes;
      const double reach = step_ * random().uniform();
      for (double& gene : genes) {
        if (random().chance(0.25)) gene += reach * random().normal();
      }
      Member mutant = assess(genes);
      if (mutant.fitness < member.fitness) member = mutant;
    }
  }

 private:
  double step_;
};

}  // namespace

int main(int argc, char** argv) {
  register_method({.name = "example",
                   .summary = "mutants of the best code",
                   .settings = {Setting::real("example.step", 0.3, 0, 2, "the widest mutation")},
                   .needs_maps = true,
                   .prepare = prepare_plainly<Example>});
  return run_program(argc, argv);
}
