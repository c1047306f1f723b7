#include "study/plan/estimate.hpp"

#include <fmt/format.h>
#include <sys/resource.h>

#include <algorithm>
#include <cmath>

#include "base/clock.hpp"
#include "base/text.hpp"
#include "runs/continuations.hpp"
#include "runs/labels.hpp"
#include "study/plan/pilot.hpp"
#include "study/race/steward.hpp"
#include "study/survey.hpp"

namespace ifsfit {
namespace {

/// For all pilots together. With planning and their overruns, an estimate stays under a minute.
constexpr double kPilotSeconds = 36;
/// A shorter pilot shows only the slow first iterations, and a longer one little more.
constexpr double kShortestPilot = 1.2, kLongestPilot = 12;
/// Runs that are short enough are timed with up to so many seeds, and more are tried if some fail.
constexpr std::size_t kMostPilotSeeds = 3, kMostPilotTries = 10;
/// What a run takes beside its search, mostly in writing and merging its files.
constexpr double kSecondsBesideRun = 0.008;
/// Runs that stop by themselves differ from the few that were timed by up to about this factor.
constexpr double kSpreadOfStops = 2;
/// What MPI and the merger add to the memory of a process that only runs pilots.
constexpr double kMemoryOfJob = 24e6;
/// A run holds its history several times over while it stores it.
constexpr double kCopiesOfHistory = 4;

double peak_memory_bytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return 1024.0 * static_cast<double>(usage.ru_maxrss);
}

class Estimator {
 public:
  Estimator(const PlannedStudy& study, const StudyOptions& options)
      : study_(study),
        plan_(study.plan),
        launch_(options.launch),
        folder_(options.folder, launch_.warn),
        survey_(folder_, plan_) {
    survey_.look();
    const RunCensus census(folder_.runs(), {}, true);
    const auto race = plan_.race ? std::optional(replay_race(census)) : std::nullopt;
    for (const std::size_t run : plan_.chosen_runs(race, options.part)) {
      const bool is_finished = census.status_of(plan_.ids[run]).state == RunState::kFinished;
      (is_finished ? finished_ : sure_).push_back(run);
    }
    if (race && race->ending == RaceEnding::kNotYet) add_possible_runs(*race, census);
    for (const auto* runs : {&sure_, &possible_}) {
      for (const std::size_t run : *runs) left_[plan_.case_index(run)].push_back(run);
    }
  }

  /// Returns false if it is cancelled.
  bool fly_pilots() {
    const std::vector<std::size_t> cases = cases_to_time();
    double weights = 0;
    // The later ones get only the time that short runs leave over.
    const auto planned =
        std::min(cases.size(), static_cast<std::size_t>(kPilotSeconds / kShortestPilot / 2));
    for (std::size_t i = 0; i < planned; ++i) weights += weight_of(cases[i]);
    const Stopwatch clock;
    for (const std::size_t index : cases) {
      const double seconds_left = kPilotSeconds - clock.seconds();
      if (seconds_left < 0 && !pilots_.empty()) break;
      const double share =
          weights > weight_of(index) / 2 ? std::min(1.0, weight_of(index) / weights) : 0;
      weights -= weight_of(index);
      if (!time_case(index, std::clamp(share * seconds_left, kShortestPilot, kLongestPilot)))
        return false;
    }
    if (pilots_.empty() && !failure_.empty())
      throw std::runtime_error("no pilot got to its end, so there is no estimate: " + failure_);
    if (!failure_.empty()) launch_.warn("a pilot has failed: " + failure_);
    return true;
  }

  Estimate result() const {
    Estimate estimate{.runs = sure_.size() + possible_.size(), .is_race = !possible_.empty()};
    if (estimate.runs == 0) return estimate;
    CostModel piloted(plan_);
    for (const auto& [index, pilots] : pilots_) {
      estimate.pilots += pilots.size();
      for (const Pilot& pilot : pilots) piloted.add_forecast(index, pilot.seconds);
    }
    const std::vector<std::size_t> likest = piloted.likest_cases();
    const std::vector<std::string> continuations =
        launch_.extend ? names_in(folder_.continuations()) : std::vector<std::string>();
    const Continuations earlier(folder_.continuations(), continuations, launch_.warn);
    std::set<std::string> reasons;
    const auto add = [&](std::size_t run, const Span& chance) {
      const std::size_t index = plan_.case_index(run);
      const Pilot& pilot = pilots_.at(likest[index]).front();
      const Span whole = seconds_of(index, likest[index], piloted);
      const double spent = seconds_spent(run, earlier);
      for (const auto part : {&Span::low, &Span::expected, &Span::high}) {
        const double left = std::max(0.0, whole.*part - spent) + kSecondsBesideRun;
        estimate.core_seconds.*part += chance.*part * left;
        estimate.longest_run_seconds.*part = std::max(estimate.longest_run_seconds.*part, left);
      }
      estimate.disk_bytes += chance.high * (pilot.history_bytes + pilot.results_bytes +
                                            (launch_.keep_state ? pilot.state_bytes : 0));
      estimate.memory_bytes =
          std::max(estimate.memory_bytes, kCopiesOfHistory * pilot.history_bytes);
      if (!pilot.early_end.empty()) reasons.insert(pilot.early_end);
    };
    for (const std::size_t run : sure_) add(run, {1, 1, 1});
    const Span chance = chance_of_possible_run();
    for (const std::size_t run : possible_) add(run, chance);
    if (!possible_.empty()) reasons.insert("a race ends as soon as it has its answer");
    estimate.reasons = {reasons.begin(), reasons.end()};
    estimate.runs = sure_.size() + std::lround(chance.high * static_cast<double>(possible_.size()));
    estimate.memory_bytes += peak_memory_bytes() + kMemoryOfJob;
    estimate.disk_bytes += bytes_of_pictures();
    estimate.useful_ranks = plan_.race ? std::min(left_.size(), estimate.runs) : estimate.runs;
    return estimate;
  }

 private:
  /// The stored standing may be of the study before an edit. A failed run is taken to fail again.
  RaceStanding replay_race(const RunCensus& census) const {
    Steward steward(plan_);
    for (std::size_t run = 0; run < plan_.runs(); ++run) {
      if (!census.has_ended(plan_.ids[run])) continue;
      try {
        const std::optional<RunResult> result = folder_.runs().result(plan_.ids[run]);
        steward.record(run, result ? RaceScore::of(plan_, run, *result)
                                   : RaceScore{plan_.race->metric().blank.value_or(1), true});
      } catch (const DamagedRecord& error) {
        launch_.warn(error.what());
      }
    }
    return steward.standing();
  }

  /// The winner's fresh seeds are counted as those of the leader.
  void add_possible_runs(const RaceStanding& race, const RunCensus& census) {
    for (std::size_t run = 0; run < plan_.runs(); ++run) {
      const int configuration = plan_.case_of(run).configuration;
      const Contestant& own = race.contestants[configuration];
      if (census.has_ended(plan_.ids[run])) continue;
      if (plan_.confirms(run)) {
        if (configuration == race.leader || configuration == plan_.baseline) sure_.push_back(run);
      } else if (own.fate == RaceFate::kRacing && plan_.seed_index(run) >= own.granted) {
        possible_.push_back(run);
      }
    }
  }

  /// The most is what race.runs allows. A race that has clear losers takes about half of its grid.
  Span chance_of_possible_run() const {
    if (possible_.empty()) return {};
    const auto taken = static_cast<double>(finished_.size() + sure_.size());
    const double allowed = static_cast<double>(plan_.race_field().most_runs()) - taken;
    const double most = std::clamp(allowed / static_cast<double>(possible_.size()), 0.0, 1.0);
    return {0, std::min(0.5, most), most};
  }

  /// Dear cases get more of the time, but the guessed costs are too rough to give them all of it.
  double weight_of(std::size_t index) const {
    return std::sqrt(plan_.cases[index].cost * static_cast<double>(left_.at(index).size()));
  }

  /// First one case of each method, then one of each guessed cost, then one of each configuration,
  /// and so on, since the time may not suffice for all.
  std::vector<std::size_t> cases_to_time() const {
    std::vector<std::size_t> cases;
    for (const auto& [index, runs] : left_) cases.push_back(index);
    Random random(1);
    for (std::size_t left = cases.size(); left > 1; --left)
      std::swap(cases[left - 1], cases[random.below(left)]);
    std::map<std::string, int> of_method;
    std::map<std::pair<std::string, int>, int> of_cost;
    std::map<int, int> of_configuration;
    std::map<std::size_t, std::tuple<bool, bool, int>> precedence;
    for (const std::size_t index : cases) {
      const Case& one = plan_.cases[index];
      const std::string& method =
          plan_.configurations[one.configuration].settings.text("run.method");
      const int size_class = std::ilogb(one.cost);  // to a factor of two
      precedence[index] = {of_method[method]++ > 0, of_cost[{method, size_class}]++ > 0,
                           of_configuration[one.configuration]++};
    }
    std::ranges::stable_sort(cases, {}, [&](std::size_t index) { return precedence[index]; });
    return cases;
  }

  bool time_case(std::size_t index, double seconds) {
    const Case& one = plan_.cases[index];
    const auto target = std::make_shared<const Target>(
        read_target(study_.file.pictures[one.picture].path,
                    study_.file.anchored(plan_.configurations[one.configuration].settings)));
    if (!folder_.has_target(one.target_id))
      new_pictures_[one.picture] = target->picture.size.area();
    std::vector<std::size_t> runs = left_.at(index);
    runs.resize(std::min(runs.size(), kMostPilotTries));
    // If all of those fail, a seed that is known to finish stands in.
    const auto known =
        std::ranges::find(finished_, index, [&](auto run) { return plan_.case_index(run); });
    const std::size_t own = runs.size();
    if (known != finished_.end()) runs.push_back(*known);
    for (std::size_t seed = 0; seed < (pilots_.contains(index) ? own : runs.size()); ++seed) {
      std::optional<Pilot> pilot = fly_pilot(target, plan_.settings(runs[seed]), seconds, launch_);
      if (!pilot) return false;
      seconds -= pilot->pilot_seconds;
      if (!pilot->failure.empty()) {
        std::string_view cause = pilot->failure;
        failure_ = plan_.describe(runs[seed]) + ": " + std::string(take_until(cause, "\n"));
        if (seconds < 0) break;
        continue;
      }
      pilots_[index].push_back(*pilot);
      if (pilot->was_cut || seconds < pilot->pilot_seconds ||
          pilots_[index].size() == kMostPilotSeeds)
        break;
    }
    return true;
  }

  /// Of a whole run of the case. The folder's finished runs say more than any pilot.
  Span seconds_of(std::size_t index, std::size_t likest, const CostModel& piloted) const {
    const bool has_finished_runs = survey_.costs().finished_runs(index) > 0;
    const double mean =
        has_finished_runs ? survey_.costs().seconds(index, index) : piloted.seconds(index, likest);
    const std::vector<Pilot>& pilots = pilots_.at(likest);
    if (pilots.front().early_end.empty()) return {mean, mean, mean};
    const auto cut = std::ranges::find_if(pilots, &Pilot::was_cut);
    if (has_finished_runs || cut == pilots.end()) {
      const double limit =
          plan_.configurations[plan_.cases[index].configuration].settings.real("run.time_limit");
      const double high = mean * kSpreadOfStops;
      return {mean / kSpreadOfStops, mean, limit > 0 ? std::clamp(limit, mean, high) : high};
    }
    // Nothing tells where between the cut and the budget it stops.
    const double scale = mean / piloted.seconds(likest, likest);
    const double low = scale * std::ranges::min(pilots, {}, &Pilot::sure_seconds).sure_seconds;
    const double high = scale * cut->seconds;
    return {low, std::sqrt(low * high), high};
  }

  double seconds_spent(std::size_t run, const Continuations& earlier) const {
    if (const double spent = survey_.seconds_spent(run); spent > 0 || !launch_.extend) return spent;
    const Case& one = plan_.case_of(run);
    const Settings settings = plan_.settings(run);
    const auto point =
        earlier.furthest(label_run(one.target, one.target_id, settings, plan_.former_mask(one)),
                         Budget::of(settings));
    return point ? seconds_at(point->state) : 0;
  }

  /// A picture's file is kept under state/ and in results.h5, and so are its pixels.
  double bytes_of_pictures() const {
    constexpr double kBytesPerPixel = 4.3;  // 4 under state/, and the rest compressed
    double bytes = 0;
    std::set<int> timed, all;
    for (const auto& [picture, pixels] : new_pictures_) {
      const auto file = status_of(study_.file.pictures[picture].path).value_or(FileStatus());
      bytes += kBytesPerPixel * static_cast<double>(pixels) + 2 * static_cast<double>(file.bytes);
    }
    for (const auto& [index, runs] : left_)
      (pilots_.contains(index) ? timed : all).insert(plan_.cases[index].picture);
    all.insert(timed.begin(), timed.end());
    return bytes * static_cast<double>(all.size()) / static_cast<double>(timed.size());
  }

  const PlannedStudy& study_;
  const Plan& plan_;
  const LaunchOptions& launch_;
  const StudyFolder folder_;
  Survey survey_;
  std::vector<std::size_t> finished_;
  std::vector<std::size_t> sure_, possible_;  // the runs left, and those that a race may choose
  std::map<std::size_t, std::vector<std::size_t>> left_;  // both, by case
  std::map<std::size_t, std::vector<Pilot>> pilots_;      // by case
  std::map<int, std::size_t> new_pictures_;               // their pixels
  std::string failure_;
};

}  // namespace

std::optional<Estimate> estimate_study(const PlannedStudy& study, const StudyOptions& options) {
  Estimator estimator(study, options);
  if (!estimator.fly_pilots()) return {};
  return estimator.result();
}

}  // namespace ifsfit
