#include "search/objectives/objective.hpp"

#include <cmath>

#include "ifs/limits.hpp"
#include "render/canvas.hpp"
#include "search/objectives/measure_error.hpp"
#include "search/registry.hpp"

namespace ifsfit {

std::vector<Setting> objective_settings() {
  std::vector<std::string> metrics{"hamming", "iou", "sigmoid"};
  for (const ObjectiveInfo& objective : registered_objectives()) metrics.push_back(objective.name);
  return {
      Setting::text("objective.metric", "hamming", metrics,
                    "the geometric error: mismatches over all cells, 1 - intersection / union, or "
                    "the filtered Hausdorff, Hutchinson and pixel errors of a density"),
      Setting::text("objective.drawing", "attractor", {"attractor", "collage", "measure"},
                    "what is compared with the target: the chaos game's points, the maps applied "
                    "to the target once, or the measure iterated on the mesh"),
      Setting::integer("objective.points", 0, 0, 1e9,
                       "points in a drawn attractor; 0 takes 25 for every 9 cells"),
      Setting::integer("objective.rounds", 20, 1, 10'000, "iterations of a drawn measure"),
      Setting::text("objective.color_error", "matched", {"matched", "per-map"},
                    "the colour error, in searches and in results: maps and clusters matched both "
                    "ways, or each map against the clusters under it")
          .added_in(2, "per-map"),
  };
}

ShapeError::ShapeError(const Problem& problem)
    : mesh_(problem.mesh),
      hamming_(problem.settings.text("objective.metric") == "hamming"),
      sigmoid_(problem.settings.text("objective.metric") == "sigmoid"),
      points_(problem.settings.integer("objective.points")) {
  if (const ObjectiveInfo* own = find_objective(problem.settings.text("objective.metric"))) {
    registered_ = own->prepare(problem);
    figure_ = active_cells(mesh_);
    return;
  }
  const std::string& drawing = problem.settings.text("objective.drawing");
  if (sigmoid_ || drawing == "measure") measure_ = std::make_shared<const MeasureError>(problem);
  if (measure_ || drawing == "collage") figure_ = active_cells(mesh_);
}

ShapeError::ShapeError(const Mesh& mesh, Objective error)
    : mesh_(mesh), registered_(std::move(error)), figure_(active_cells(mesh)) {}

ShapeError::Drawing ShapeError::operator()(const Code& code) const {
  const Cloud* source = &figure_;
  double error = 0;
  if (registered_) {
    error = registered_(code);
    if (std::isnan(error)) error = std::numeric_limits<double>::infinity();
    if (std::isinf(error) && error < 0)
      throw std::runtime_error("the objective gave a code the error minus infinity");
  } else if (measure_) {
    error = sigmoid_ ? measure_->filtered(code) : error_of(measure_->overlap(code));
  } else {
    Canvas& canvas = Canvas::of_this_thread(mesh_);
    if (source->size() > 0) {
      canvas.draw_collage(code, *source);
    } else {
      source = &canvas.draw_attractor(code, points_);
    }
    error = error_of(canvas.compare_and_clear(FarPoints::kByPoint));
  }
  return {error, *source};
}

double ShapeError::error_of(const Metrics& metrics) const {
  return hamming_ ? metrics.hamming() : 1 - metrics.intersection_over_union();
}

double BlendedError::operator()(const Code& code) const {
  if (!is_usable(code)) return std::numeric_limits<double>::infinity();
  if (geometry_weight == 1) return shape(code).error;
  thread_local ColorShares shares;
  const auto [geometric_error, cloud] = shape(code);
  colors.locate(code, cloud, shares);
  return blend(geometric_error, code, shares);
}

Objective make_objective(const Problem& problem, double geometry_weight) {
  const auto error = std::make_shared<const BlendedError>(problem, geometry_weight,
                                                          color_pairing(problem.settings));
  return [error](const Code& code) { return (*error)(code); };
}

}  // namespace ifsfit
