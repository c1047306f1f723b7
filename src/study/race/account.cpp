#include "study/race/account.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "base/text.hpp"

namespace ifsfit {
namespace {

// In the order of RaceFate and RaceEnding.
constexpr std::array kFateNames{"racing", "behind", "cut short", "as good",
                                "open",   "winner", "absent"};
constexpr std::array kRaceEndingNames{"", "settled", "seeds", "runs"};

std::string quoted_name(const Plan& plan, int configuration) {
  return "\"" + plan.name_of(configuration) + "\"";
}

std::vector<std::string> names_with(RaceFate fate, const Plan& plan, const RaceStanding& standing) {
  constexpr std::size_t kMostNamed = 5;
  std::vector<int> found;
  for (int index = 0; index < std::ssize(standing.contestants); ++index) {
    if (standing.contestants[index].fate == fate) found.push_back(index);
  }
  std::ranges::stable_sort(found, std::greater(),
                           [&](int index) { return standing.contestants[index].mean; });
  std::vector<std::string> names;
  for (std::size_t i = 0; i < std::min(found.size(), kMostNamed); ++i)
    names.push_back(quoted_name(plan, found[i]));
  if (found.size() > kMostNamed)
    names.push_back(fmt::format("and {} more", found.size() - kMostNamed));
  return names;
}

bool is_dropped(const Contestant& one) {
  return one.fate == RaceFate::kBehind || one.fate == RaceFate::kCutShort;
}

std::string drop_reason(const Plan& plan, const Contestant& one) {
  if (!is_dropped(one)) return "";
  const std::string gap =
      fmt::format("its mean {} was {:.4f} behind that of {}", plan.race->metric().title,
                  one.gap.size, quoted_name(plan, one.leader));
  return one.fate == RaceFate::kBehind
             ? fmt::format("{}, and with 99% confidence at least {:.2g}", gap, one.gap.low)
             : gap + ", and race.runs does not suffice to test it further";
}

std::string progress_sentence(const Plan& plan, const RaceStanding& standing) {
  const auto& all = standing.contestants;
  std::string text =
      fmt::format("The race is in round {}, which ends at {}: {} of {} still racing.",
                  standing.rounds + 1, counted(standing.horizon, "seed"),
                  std::ranges::count(all, RaceFate::kRacing, &Contestant::fate),
                  counted(all.size(), "configuration"));
  if (standing.rounds > 0) text += " So far " + quoted_name(plan, standing.leader) + " leads.";
  return text;
}

std::string ending_sentence(const Plan& plan, const RaceStanding& standing) {
  const RaceMetric& metric = plan.race->metric();
  const Contestant& winner = standing.contestants[standing.leader];
  const std::vector<std::size_t> chosen = plan.runs_chosen_by(standing);
  return fmt::format(
      "The race chose {}, with a mean {} of {:.4f} over {}. It {} after {}, and took {} of the "
      "grid's "
      "{}.",
      quoted_name(plan, standing.leader), metric.title, metric.sign * winner.mean,
      counted(winner.seeds, "seed"),
      standing.ending == RaceEnding::kSettled      ? "was settled"
      : standing.ending == RaceEnding::kSeedsSpent ? "ran out of study.seeds"
                                                   : "ran out of race.runs",
      counted(standing.rounds, "round"),
      std::ranges::count_if(chosen, [&](std::size_t run) { return !plan.confirms(run); }),
      counted(plan.cases.size() * plan.grid_seeds(), "run"));
}

std::string interval_of(const Gap& gap, int sign = 1) {
  if (!std::isfinite(gap.low)) return "";
  return fmt::format(" (95% interval: {:.4f} to {:.4f})", std::min(sign * gap.low, sign * gap.high),
                     std::max(sign * gap.low, sign * gap.high));
}

std::string confirmation_sentence(const Plan& plan, const RaceStanding& standing) {
  if (standing.finalists.empty()) {
    return "A winner's mean is flattered by its being chosen. To show that it is better than "
           "another, set race.confirm and a [baseline].";
  }
  const std::string seeds = counted(plan.race->confirm, "fresh seed");
  if (!standing.confirmation) return "Its confirmation on " + seeds + " is not finished.";
  const RaceMetric& metric = plan.race->metric();
  const auto& [mean, baseline_mean, gain, shows_gain] = *standing.confirmation;
  const std::string own = fmt::format("On {}, outside the grid, the winner's mean {} is {:.4f}",
                                      seeds, metric.title, metric.sign * mean);
  if (!baseline_mean) {
    return own + interval_of(gain, metric.sign) +
           (plan.baseline ? ". It is the baseline itself." : ". There is no [baseline] to beat.");
  }
  return fmt::format("{}, and that of the baseline {} is {:.4f}: a gain of {:.4f}{}. {}", own,
                     quoted_name(plan, *plan.baseline), metric.sign * *baseline_mean, gain.size,
                     interval_of(gain),
                     shows_gain     ? "The winner is better than the baseline."
                     : gain.low > 0 ? "These seeds are too few for a claim."
                                    : "That does not show the winner to be better.");
}

}  // namespace

std::vector<std::string> race_findings(const Plan& plan, const RaceStanding& standing,
                                       std::size_t finished_runs) {
  if (standing.ending == RaceEnding::kNotYet) return {progress_sentence(plan, standing)};
  if (finished_runs == 0) return {"The race has no winner, since none of its runs has finished."};
  std::vector<std::string> findings{ending_sentence(plan, standing)};
  if (const Contestant& winner = standing.contestants[standing.leader];
      winner.granted > winner.seeds)
    findings.back() += " Some of those were run ahead, for a round that was not needed.";
  for (const auto& [fate, lead] : {std::pair{RaceFate::kAsGood, "As good, within"},
                                   {RaceFate::kOpen, "Still open at a margin of"}}) {
    if (const auto names = names_with(fate, plan, standing); !names.empty())
      findings.push_back(fmt::format("{} {}: {}.", lead, plan.race->margin, joined(names, "; ")));
  }
  findings.push_back(confirmation_sentence(plan, standing));
  return findings;
}

std::vector<std::string> race_drops(const Plan& plan, const RaceStanding& standing) {
  const std::vector<Contestant>& all = standing.contestants;
  std::vector<int> dropped;
  for (int index = 0; index < std::ssize(all); ++index) {
    if (is_dropped(all[index])) dropped.push_back(index);
  }
  std::ranges::stable_sort(dropped, std::greater(),
                           [&](int index) { return std::pair(all[index].round, all[index].mean); });
  std::vector<std::string> lines;
  for (const int index : dropped) {
    lines.push_back(fmt::format("{}, in round {} after {}: {}", quoted_name(plan, index),
                                all[index].round, counted(all[index].seeds, "seed"),
                                drop_reason(plan, all[index])));
  }
  return lines;
}

void write_race(const hdf5::Group& root, const Plan& plan, const RaceStanding& standing,
                std::size_t finished_runs) {
  const hdf5::Group group = root.add_group("race");
  const int sign = plan.race->metric().sign;
  group.set_attribute("metric", plan.race->metric_name);
  group.set_attribute("margin", plan.race->margin);
  group.set_attribute("ending", kRaceEndingNames.at(static_cast<int>(standing.ending)));
  group.write("findings", race_findings(plan, standing, finished_runs));
  group.write("fresh_seeds", std::span(plan.seeds).subspan(plan.grid_seeds()));
  if (const auto& result = standing.confirmation; result && result->baseline_mean) {
    group.set_attribute("gain", result->gain.size);
    group.set_attribute("gain_low", result->gain.low);
    group.set_attribute("gain_high", result->gain.high);
    group.set_attribute("shows_gain", std::int64_t{result->shows_gain});
  }
  std::map<std::string, std::vector<SettingValue>> columns;
  for (int index = 0; index < std::ssize(standing.contestants); ++index) {
    const Contestant& one = standing.contestants[index];
    if (one.fate == RaceFate::kAbsent) continue;
    const std::vector<NamedValue> row{{"configuration", plan.name_of(index)},
                                      {"fate", kFateNames.at(static_cast<int>(one.fate))},
                                      {"round", one.round},
                                      {"seeds", one.seeds},
                                      {"mean", one.round > 0 ? sign * one.mean : NAN},
                                      {"gap", one.round > 0 ? one.gap.size : NAN},
                                      {"reason", drop_reason(plan, one)}};
    for (const auto& [name, value] : row) columns[name].push_back(value);
  }
  const hdf5::Group table = group.add_group("configurations");
  for (const auto& [name, values] : columns) table.write(name, values);
}

}  // namespace ifsfit
