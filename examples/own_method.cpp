// Fits a picture with a method of its own: own_method PICTURE CODE.json
#include <ifsfit/base/error.hpp>
#include <ifsfit/ifs/code_file.hpp>
#include <ifsfit/search/method.hpp>
#include <ifsfit/study/fit.hpp>
#include <iostream>

namespace {

using namespace ifsfit;

/// Shifts one of three half-size copies at a time, and keeps what does no harm.
class HillClimb : public Method {
 public:
  HillClimb(const Problem& problem, IslandContext& island)
      : island_(island), step_(problem.settings.real("hill-climb.step")) {
    best_.code.canvas = problem.target.picture.size;
    for (int i = 0; i < 3; ++i) {
      const double e = island.random.uniform() / 2;
      const double f = island.random.uniform() / 2;
      best_.code.maps.push_back({{0.5, 0, 0, 0.5, e, f}, 1.0 / 3, kBlack});
    }
    best_.fitness = island.evaluate(best_.code);
  }

  void advance() override {
    Code code = best_.code;
    Affine& map = code.maps[island_.random.below(3)].affine;
    double reach = step_ * island_.random.uniform();
    reach *= island_.random.uniform();
    map.e += reach * island_.random.normal();
    map.f += reach * island_.random.normal();
    const double fitness = island_.evaluate(code);
    if (fitness <= best_.fitness) best_ = {code, fitness};
  }

  const Candidate& best() const override { return best_; }
  void transfer(Archive& archive) override { archive(best_); }

 private:
  IslandContext& island_;
  double step_;
  Candidate best_;
};

Search prepare(const Problem& problem) {
  return {make_objective(problem), [&problem](IslandContext& island) {
            return std::make_unique<HillClimb>(problem, island);
          }};
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 3) throw InputError("usage: own_method PICTURE CODE.json");
  register_method({.name = "hill-climb",
                   .summary = "shifts three half-size copies",
                   .settings = {Setting::real("hill-climb.step", 0.2, 0, 1, "the widest shift")},
                   .prepare = prepare});
  const Fit result = fit(read_target(argv[1]), {{{"run.method", "hill-climb"},
                                                 {"run.mesh", 64},
                                                 {"run.iterations", 2000},
                                                 {"objective.metric", "iou"}}});
  write_code(argv[2], result.code);
  std::cout << "IoU " << result.metrics.intersection_over_union() << '\n';
} catch (const InputError& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
