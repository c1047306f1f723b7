#pragma once

#include "study/plan.hpp"

namespace ifsfit {

/// How long a run of each case takes, from the runs that have been seen: finished ones, and
/// forecasts of unfinished ones and of pilots.
class CostModel {
 public:
  explicit CostModel(const Plan& plan) : plan_(&plan), seen_(plan.cases.size()) {}

  /// A method may stop long before its budget, so a case's forecasts count only until it has one.
  void add_finished(std::size_t case_index, double seconds);
  void add_forecast(std::size_t case_index, double seconds);
  int finished_runs(std::size_t case_index) const { return seen_[case_index].finished.runs; }

  /// For each case, itself if it has been seen, and else the seen one that is most like it: of its
  /// configuration or at least its method if possible, and nearest in guessed cost. Empty if none
  /// has been seen.
  std::vector<std::size_t> likest_cases() const;
  /// Of a run of the case, scaled from its likest one by their guessed costs. If that has another
  /// configuration, all seen cases of its method and guessed cost stand in for it.
  double seconds(std::size_t case_index, std::size_t likest) const;

 private:
  struct Mean {
    double sum = 0;
    int runs = 0;
  };
  struct Seen {
    Mean finished, forecast;
  };

  using Kind = std::pair<std::string, double>;  // a method and a guessed cost

  Kind kind_of(std::size_t case_index) const;
  void add(std::size_t case_index, Mean Seen::*which, double seconds);

  const Plan* plan_;
  std::vector<Seen> seen_;
  std::map<Kind, Seen> pooled_;  // the first run of each case
};

}  // namespace ifsfit
