#include <fmt/core.h>

#include <algorithm>

#include "ifsfit/base/error.hpp"
#include "search/collage/cover/colors.hpp"
#include "search/collage/cover/cover_search.hpp"
#include "search/collage/migrant.hpp"
#include "search/collage/polish/polisher.hpp"
#include "search/collage/polish/sampling.hpp"
#include "search/collage/polish/variation.hpp"
#include "search/collage/tuning.hpp"
#include "search/collage/verdict/closeness.hpp"
#include "search/collage/verdict/tuning.hpp"

namespace ifsfit::collage {
namespace {

/// The polish solves for all maps at once, at a cost of their number cubed.
constexpr int kMostMaps = 128;

/// A code from outside, drawn in the way that suits it best.
Solution solution_of(const Scene& scene, const Code& code) {
  Solution solution{scene.from_code(code), first_sampling(scene)};
  assess(scene, solution);
  fit_sampling(scene, solution);
  return solution;
}

/// The verdict is on the picture, however coarse the run's mesh.
bool is_recovered(const Scene& scene, const Code& code) {
  const Problem& problem = scene.problem;
  if (problem.mesh.size != problem.target.picture.size) {
    const Mesh pixels = make_mesh(problem.target);
    return is_recovered(Scene({problem.target, pixels, problem.settings}), code);
  }
  // Anything is within a cell of noise that fills the picture.
  const Level& level = scene.pyramid.search_level();
  const auto near_figure = static_cast<double>(scene.allowed.front().count_without(level.hidden));
  const double finest_zoom = scene.pyramid.levels.front().zoom;
  const bool fills_picture = near_figure * finest_zoom * finest_zoom >
                             tuning::kFillsPicture * static_cast<double>(problem.mesh.size.area());
  return !fills_picture && closeness_of(scene, solution_of(scene, code)) != Closeness::kRough;
}

/// The cover proposes collages, and the polisher tries their attractors against the champion.
class Collage : public Method {
 public:
  Collage(IslandContext& island, const Scene& scene)
      : scene_(scene),
        random_(island.random),
        fixed_maps_(scene.options.fixed_maps),
        patience_(scene.options.patience),
        cover_(scene, island),
        polisher_(scene, island.evaluations) {
    // Any code will do as a start: copies that shrink towards points of the figure.
    std::vector<SceneMap> maps(fixed_maps_ > 0 ? fixed_maps_ : 1);
    for (SceneMap& map : maps) {
      const Position<InCells> fixed = scene.sample(random_.below(kSamples));
      map = {0.5, 0, 0, 0.5, fixed.x / 2, fixed.y / 2};
    }
    challenge(polisher_.start(maps, first_sampling(scene)));
  }

  void advance() override {
    ++idle_;
    if (wants_colors()) attempt(maps_of(cover_.follow_colors()));
    if (!is_certain()) {
      for (int round = 0; round < tuning::kCoverRounds; ++round) cover_.destroy_and_repair();
      attempt(maps_of(cover_.collage()));
    }
    if (idle_ > 1 && closeness() != Closeness::kExact) {
      attempt(vary(scene_, best_solution_, cover_, random_));
      challenge(polisher_.shake(best_solution_, random_));
    }
    if (!best_solution_.finalized && (idle_ > 1 || is_certain()))
      challenge(polisher_.finalize(best_solution_));
    ++iteration_;
  }

  const Candidate& best() const override { return best_; }
  double standing() const override { return standing_; }

  /// One migrant carries it all: the best code, and the single maps of the present collage.
  std::vector<Candidate> emigrants(int /*count*/) const override {
    return {pack(scene_, {best_solution_, maps_of(cover_.collage())})};
  }

  void immigrate(const std::vector<Candidate>& migrants) override {
    for (const Candidate& migrant : migrants) {
      if (migrant.genes.empty()) {
        take_first_guess(migrant.code);
        continue;
      }
      Migrant arrived = unpack(scene_, migrant);
      cover_.learn(arrived.spare_maps);
      cover_.learn(maps_of(arrived.solution.code));
      challenge(std::move(arrived.solution));
    }
  }

  /// The share of the figure that the collage leaves uncovered.
  double diversity() const override {
    return 1 - static_cast<double>(covered_by(cover_.collage()).count()) / kSamples;
  }

  /// The better the fit, the less is left to find: at most a shorter code, or one that the colours
  /// mark.
  bool finished() const override {
    const int maps = static_cast<int>(best_solution_.maps());
    int wait = patience_;
    if (closeness() == Closeness::kClose)
      wait = tuning::kCloseWait + tuning::kCloseWaitPerMap * maps;
    if (closeness() == Closeness::kExact)
      wait = tuning::kExactWait + std::min(maps, tuning::kMostExactWaitForMaps) +
             (colors_may_be_maps() ? tuning::kExactWaitForColors : 0);
    return best_solution_.finalized && (is_certain() || idle_ >= std::min(wait, patience_));
  }

  void transfer(Archive& archive) override {
    archive(cover_, best_solution_, best_, tried_, idle_, iteration_);
    if (archive.exhausted()) {
      standing_ = best_.fitness;  // ifsfit 0.1 kept the two in one number
    } else {
      archive(standing_);
    }
  }

 private:
  Closeness closeness() const { return best_solution_.closeness; }

  /// Exact, with no shorter code to look for.
  bool is_certain() const {
    return closeness() == Closeness::kExact &&
           (best_solution_.one_map_per_color ||
            (!colors_may_be_maps() && (best_solution_.maps() <= 2 || fixed_maps_ > 0)));
  }

  bool colors_may_be_maps() const {
    return scene_.flat_colors && scene_.options.allows(scene_.clusters.size());
  }

  bool wants_colors() const {
    return colors_may_be_maps() && !is_certain() &&
           (idle_ < tuning::kColorIterations || iteration_ % tuning::kColorIterations == 0);
  }

  /// Collages that were tried lately, or nearly so, would only be polished to the same end.
  void attempt(const std::vector<SceneMap>& maps) {
    const auto is_alike = [&](const std::vector<SceneMap>& other) {
      return are_alike(scene_, maps, other);
    };
    if (maps.empty() || (fixed_maps_ > 0 && std::ssize(maps) != fixed_maps_) ||
        std::ranges::any_of(tried_, is_alike)) {
      return;
    }
    if (tried_.size() == tuning::kRememberedCollages) tried_.erase(tried_.begin());
    tried_.push_back(maps);
    Solution solution = polisher_.refine(maps, best_solution_);

    if (maps_of(solution.code) != maps) cover_.adopt(maps_of(solution.code));
    challenge(std::move(solution));
  }

  /// A code that the user gave.
  void take_first_guess(const Code& code) {
    const std::vector<SceneMap> maps = maps_of(scene_.from_code(code));
    if (!scene_.options.allows(maps.size())) {
      cover_.learn(maps);
      return;
    }
    cover_.adopt(maps);
    challenge(solution_of(scene_, code));
    attempt(maps);
  }

  void challenge(Solution solution) {
    if (!(solution.score < best_solution_.score)) return;

    // A map more on a good fit may be a patch, which takes a while to get rid of.
    const bool reshaped = closeness() == Closeness::kRough
                              ? solution.maps() < best_solution_.maps()
                              : solution.maps() != best_solution_.maps();
    if (reshaped || solution.score < tuning::kClearProgress * best_solution_.score) idle_ = 0;
    best_solution_ = std::move(solution);
    best_solution_.closeness = closeness_of(scene_, best_solution_);

    const double standing =
        best_solution_.score * (best_solution_.finalized ? 1 : tuning::kUnfinalizedHandicap);
    if (standing >= standing_) return;
    standing_ = standing;
    best_ = {scene_.to_code(best_solution_.code), best_solution_.fitness()};
    const std::vector<Color> colors = colors_of(scene_, copies_of(scene_, best_solution_.code));
    for (std::size_t m = 0; m < colors.size(); ++m) best_.code.maps[m].color = colors[m];
  }

  const Scene& scene_;
  Random& random_;
  const int fixed_maps_;
  const int patience_;
  CoverSearch cover_;
  Polisher polisher_;

  Solution best_solution_;
  Candidate best_;  // coloured, and in the picture's coordinates
  double standing_ = std::numeric_limits<double>::infinity();
  std::vector<std::vector<SceneMap>> tried_;
  int idle_ = 0;  // iterations since the champion clearly improved
  int iteration_ = 0;
};

void check(const Settings& settings) {
  if (const int maps = settings.count("run.maps"); maps > kMostMaps) {
    throw InputError(
        fmt::format("collage fits at most {} maps, but run.maps is {}", kMostMaps, maps));
  }
}

Search prepare(const Problem& problem) {
  const auto scene = std::make_shared<const Scene>(problem);
  return {
      .objective = [scene](const Code& code) { return solution_of(*scene, code).score; },
      .start = [scene](IslandContext& island) { return std::make_unique<Collage>(island, *scene); },
      .verdict =
          [scene](const Code& code) {
            return is_recovered(*scene, code) ? "recovered" : "approximated";
          },
      .estimates_fitness = true};
}

}  // namespace
}  // namespace ifsfit::collage

namespace ifsfit {

MethodInfo collage_method() {
  return {
      .name = "collage",
      .summary = "registers the figure onto its own parts, to recover the true code",
      .settings = {Setting::integer("collage.max_maps", 40, 1, collage::kMostMaps,
                                    "the most maps, unless run.maps is set"),
                   Setting::integer("collage.patience", 200, 1, 1e7,
                                    "iterations without clear progress that end an approximation")},
      .defaults = {{{"run.iterations", 1000}, {"islands.interval", 4}, {"islands.count", 2}}},
      .ignores = {"run.population", "objective.metric", "objective.drawing", "objective.points",
                  "objective.rounds"},
      .searches_colors = true,
      .probabilities = Probabilities::kKept,
      .prepare = collage::prepare,
      .check = collage::check};
}

}  // namespace ifsfit
