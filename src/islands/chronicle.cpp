#include "islands/chronicle.hpp"

#include "render/color_error.hpp"

namespace ifsfit {

Chronicle::Chronicle(const Problem& problem, bool recolor) : problem_(problem), recolor_(recolor) {
  history_.islands = problem.settings.count("islands.count");
}

void Chronicle::record(const Steps& steps, double seconds) {
  const double since = history_.seconds.empty() ? 0 : history_.seconds.back();
  const std::size_t count = steps.front().size();
  for (std::size_t index = 0; index < count && !phase_over_; ++index) {
    const double share = static_cast<double>(index + 1) / static_cast<double>(count);
    record_iteration(steps, index, since + share * (seconds - since));
  }
}

void Chronicle::record_iteration(const Steps& steps, std::size_t index, double seconds) {
  const Settings& settings = problem_.settings;
  std::int64_t evaluations = search_evaluations_;
  const Step* leader = &steps.front()[index];
  bool finished = false;
  // A local search's standing is its fitness, and it starts from the best code of the history.
  double to_beat = phase_ == Phase::kLocal ? history_.best().fitness : leader->earlier_standing;
  for (const std::vector<Step>& island : steps) {
    const Step& step = island[index];
    evaluations += step.evaluations;
    finished |= step.finished;
    if (step.standing < leader->standing) leader = &step;
    if (phase_ == Phase::kLocal) continue;
    to_beat = std::min(to_beat, step.earlier_standing);
    history_.island_fitness.push_back(step.fitness);
    history_.island_diversity.push_back(step.diversity);
  }
  history_.evaluations.push_back(evaluations);
  history_.seconds.push_back(seconds);

  if (leader->improved && leader->standing < to_beat) {
    Improvement improvement{history_.last_iteration(), leader->fitness, *leader->improved};
    if (recolor_) color_by_position(improvement.code, problem_.mesh);
    const auto points = settings.has("objective.points") ? settings.integer("objective.points") : 0;
    if (!colors_) colors_.emplace(problem_.mesh, color_pairing(settings));
    improvement.metrics = measure(improvement.code, problem_.mesh, points, *colors_);
    history_.improvements.push_back(std::move(improvement));
  }

  const std::int64_t budget = phase_ == Phase::kSearch ? settings.integer("run.evaluations") : 0;
  if (finished) return end_phase(Ending::kFinished);
  if (budget > 0 && evaluations >= budget) return end_phase(Ending::kEvaluations);
  if (iteration() >= iteration_limit()) end_phase(Ending::kIterations);
}

void Chronicle::record(const std::vector<Route>& routes) {
  const auto latest = history_.island_fitness.end() - history_.islands;
  for (const auto& [from, to] : routes) {
    history_.migrations.push_back({history_.last_iteration(), from, to, latest[from]});
  }
}

void Chronicle::end_phase(Ending ending) {
  phase_over_ = true;
  if (phase_ == Phase::kSearch) ending_ = ending;
}

void Chronicle::end_by_time_limit() {
  phase_over_ = true;
  ending_ = Ending::kTimeLimit;
}

void Chronicle::begin_local_search(double fitness) {
  history_.improvements.back().fitness = fitness;
  phase_ = Phase::kLocal;
  phase_over_ = iteration_limit() == 0;
  search_evaluations_ = history_.evaluations.back();
}

std::int64_t Chronicle::iteration() const {
  return phase_ == Phase::kSearch ? history_.search_iterations() : history_.local_iterations();
}

std::int64_t Chronicle::iteration_limit() const {
  return problem_.settings.integer(phase_ == Phase::kSearch ? "run.iterations"
                                                            : "local.iterations");
}

}  // namespace ifsfit
