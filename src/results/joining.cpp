// merge_results: results files are joined as they are, so a source needs no state/.

#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <set>

#include "base/text.hpp"
#include "ifsfit/base/error.hpp"
#include "ifsfit/study/study.hpp"
#include "results/joined_summary.hpp"
#include "results/source.hpp"
#include "settings/config_file.hpp"
#include "store/inputs.hpp"
#include "store/results.hpp"

namespace ifsfit {
namespace {

using hdf5::Group;

/// The first study's file, with the others' as comments, so that it is still valid.
std::string joined_configs(const std::vector<SettingValue>& configs) {
  std::string text = to_string(configs.front());
  for (std::size_t i = 1; i < configs.size(); ++i) {
    const std::string other = to_string(configs[i]);
    text += "\n# Joined with:\n";
    for (std::string_view rest = other; !rest.empty();)
      text += fmt::format("# {}\n", take_until(rest, "\n"));
  }
  return text;
}

/// Where the sources differ, as in their hosts, an attribute lists all values.
void join_attributes(const std::deque<ResultsSource>& sources, const Group& root) {
  std::map<std::string, std::vector<SettingValue>> all;
  for (const ResultsSource& source : sources) {
    for (const auto& [name, value] : source.root.attributes()) {
      if (std::ranges::count(all[name], value) == 0) all[name].push_back(value);
    }
  }
  all.erase("planned_runs");
  for (const auto& [name, values] : all) {
    std::vector<std::string> texts;
    for (const SettingValue& value : values) texts.push_back(to_string(value));
    root.set_attribute(name, values.size() == 1 ? values.front()
                             : name == "config" ? joined_configs(values)
                                                : joined(texts, "; "));
  }
}

/// The failures of runs that finished in no source, each once.
std::vector<RunFailure> open_failures(const std::deque<ResultsSource>& sources, const Group& runs) {
  std::vector<RunFailure> failures;
  std::set<std::string> seen;
  for (const ResultsSource& source : sources) {
    for (RunFailure& failure : read_failures(source.root)) {
      if (!runs.has(failure.label.id) && seen.insert(failure.label.id).second)
        failures.push_back(std::move(failure));
    }
  }
  return failures;
}

/// Numbers the runs in the order of the sources' plans, so that parts join to the whole study.
std::map<std::string, std::size_t> planned_order(const std::deque<ResultsSource>& sources) {
  std::map<std::string, std::size_t> order;
  for (const ResultsSource& source : sources) {
    for (const std::string& id : source.planned) order.try_emplace(id, order.size());
    for (const SettingValue& id : source.root.group("summary").column("id"))
      order.try_emplace(to_string(id), order.size());
    for (const RunFailure& failure : read_failures(source.root))
      order.try_emplace(failure.label.id, order.size());
  }
  return order;
}

enum class Agreement { kSame, kCutElsewhere, kDifferent };

/// Of two runs with one id. The clock may have cut them at different iterations, but up to there
/// they must still be one search.
Agreement agreement_of(const Group& first, const Group& second) {
  const auto same = [&](const char* name) { return first.column(name) == second.column(name); };
  if (same("code") && same("history/fitness") && same("history/evaluations"))
    return Agreement::kSame;
  const auto timed = [](const Group& run) {
    return to_string(run.attributes()["ending"]) == to_string(Ending::kTimeLimit);
  };
  if (!timed(first) && !timed(second)) return Agreement::kDifferent;
  const auto one = first.column("islands/fitness"), other = second.column("islands/fitness");
  const auto [end, others_end] = std::ranges::mismatch(one, other);
  return end == one.end() || others_end == other.end() ? Agreement::kCutElsewhere
                                                       : Agreement::kDifferent;
}

class Joiner {
 public:
  Joiner(const MergeOptions& options, std::map<std::string, std::size_t> order)
      : options_(options),
        order_(std::move(order)),
        file_(options.file),
        root_(Group::create_file(file_)),
        runs_(root_.add_group("runs")),
        targets_(root_.add_group("targets")) {}

  /// Returns false if it was cancelled.
  bool add(const ResultsSource& source) {
    const Group runs = source.root.group("runs"), targets = source.root.group("targets");
    for (const std::string& id : targets.names()) {
      if (!targets_.has(id)) targets.copy(id, targets_);
    }
    for (const InputEntry& entry : list_inputs(source.root))
      add_input(root_, read_input(source.root, entry));
    const SourceSummary rows(source.root);
    const std::map<std::string, SettingValue> facts = source.root.attributes();
    for (std::size_t row = 0; row < rows.ids.size(); ++row) {
      if (options_.cancelled && options_.cancelled()) return false;
      const std::string& id = rows.ids[row];
      if (runs_.has(id)) {
        compare(id, runs.group(id), source);
        continue;
      }
      homes_[id] = &source;
      runs.copy(id, runs_);
      const Group run = runs_.group(id);
      const std::map<std::string, SettingValue> own = run.attributes();
      if (!own.contains("host") && facts.contains("host"))
        run.set_attribute("host", facts.at("host"));
      summary_.add(order_.at(id), rows, row, from_json(to_string(own.at("settings"))));
      ++result_.runs;
      if (options_.on_progress) options_.on_progress(1.0 * result_.runs / order_.size());
    }
    summary_.add_columns(rows);
    if (facts.contains("planned_runs")) {
      result_.planned =
          std::max<std::size_t>(result_.planned, std::get<std::int64_t>(facts.at("planned_runs")));
    }
    return true;
  }

  MergeResult finish(const std::deque<ResultsSource>& sources) {
    refuse_conflicts();
    const std::vector<RunFailure> failures = open_failures(sources, runs_);
    result_.failed = failures.size();
    result_.planned = std::max(result_.planned, order_.size());
    join_attributes(sources, root_);
    write_study_facts(root_, static_cast<std::int64_t>(result_.planned), summary_.swept(),
                      failures);
    summary_.write(root_.add_group("summary"));
    for (Group* group : {&runs_, &targets_, &root_}) group->close();
    file_.commit();
    return result_;
  }

 private:
  void compare(const std::string& id, const Group& run, const ResultsSource& source) {
    ++result_.repeated;
    const ResultsSource& home = *homes_.at(id);
    const Agreement agreement = agreement_of(home.root.group("runs").group(id), run);
    if (agreement == Agreement::kCutElsewhere) ++result_.cut_elsewhere;
    if (agreement != Agreement::kDifferent) return;
    std::map<std::string, SettingValue> facts = run.attributes();
    conflicts_.push_back(
        printable(fmt::format("{}, {}, seed {} (run {}) in {} and {}", to_string(facts["target"]),
                              to_string(facts["method"]), to_string(facts["seed"]), id,
                              home.path.string(), source.path.string())));
  }

  void refuse_conflicts() {
    constexpr std::size_t kMostNamed = 10;
    const std::size_t count = conflicts_.size();
    if (count == 0) return;
    conflicts_.resize(std::min(count, kMostNamed));
    if (count > kMostNamed) conflicts_.push_back(fmt::format("and {} more", count - kMostNamed));
    throw InputError(fmt::format(
        "the sources have different results for {} with the same settings and seed, so the method "
        "has changed, or does not repeat. Nothing is written; `ifsfit report` shows such folders "
        "side by side.\n  {}",
        counted(count, "run"), joined(conflicts_, "\n  ")));
  }

  const MergeOptions& options_;
  std::map<std::string, std::size_t> order_;
  PendingFile file_;
  Group root_, runs_, targets_;
  JoinedSummary summary_;
  MergeResult result_;
  std::map<std::string, const ResultsSource*> homes_;  // of the runs taken so far
  std::vector<std::string> conflicts_;
};

}  // namespace

std::optional<MergeResult> merge_results(const MergeOptions& options) {
  if (options.sources.empty()) throw InputError("name at least one folder or results file");
  require_writable(options.file, options.overwrite);
  std::deque<ResultsSource> sources;
  const Warn warn = [&](const std::string& message) {
    if (options.warn) options.warn(message);
  };
  for (const std::filesystem::path& path : options.sources) {
    sources.push_back(open_source(path, options.file, warn));
    if (!sources.back().root.has("race")) continue;
    warn(path.string() +
         " is a race. Its runs are joined, but not its decisions, so a report on the joined file "
         "takes them for a whole grid's, and flatters the winner");
  }
  Joiner joiner(options, planned_order(sources));
  for (const ResultsSource& source : sources) {
    try {
      if (!joiner.add(source)) return {};
    } catch (const std::exception& error) {
      throw std::runtime_error(
          fmt::format("cannot join {}: {}", source.path.string(), error.what()));
    }
  }
  return joiner.finish(sources);
}

}  // namespace ifsfit
