#include "cli/study_tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/text.hpp"

namespace ifsfit::cli {
namespace {

using Row = std::vector<std::string>;

std::size_t width_of(const std::string& text) {
  return std::ranges::count_if(text, [](char byte) { return (byte & 0xc0) != 0x80; });
}

/// The first column stands left, and the others right.
void print_table(const std::vector<Row>& rows) {
  std::vector<std::size_t> widths(rows.front().size());
  for (const Row& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], width_of(row[i]));
  }
  for (const Row& row : rows) {
    std::string line;
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string padding(widths[i] - width_of(row[i]), ' ');
      line += i == 0 ? row[i] + padding : "  " + padding + row[i];
    }
    fmt::print("{}\n", printable(line));
  }
}

/// With "-" for a setting that the method ignores.
Row swept_texts(const std::vector<std::string>& names, const Settings& swept) {
  Row texts;
  for (const std::string& name : names)
    texts.push_back(swept.has(name) ? to_string(swept.values.at(name)) : "-");
  return texts;
}

Row row_of(const std::string& target, const Row& swept, const Row& rest) {
  Row row{target};
  for (const Row& more : {swept, rest}) row.insert(row.end(), more.begin(), more.end());
  return row;
}

double mean_of(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

/// The count, then the highest, mean, sample deviation and median of `scores`, then the mean time.
Row statistics_of(std::vector<double> scores, const std::vector<double>& seconds) {
  const std::size_t count = scores.size();
  if (count == 0) return {"0", "-", "-", "-", "-", "-"};
  std::ranges::sort(scores);
  const double mean = mean_of(scores);
  double squares = 0;
  for (const double score : scores) squares += (score - mean) * (score - mean);
  const auto fixed = [](double value) { return fmt::format("{:.4f}", value); };
  return {std::to_string(count),
          fixed(scores.back()),
          fixed(mean),
          count > 1 ? fixed(std::sqrt(squares / static_cast<double>(count - 1))) : "-",
          fixed((scores[(count - 1) / 2] + scores[count / 2]) / 2),
          seconds.empty() ? "-" : fmt::format("{:.1f}", mean_of(seconds))};
}

}  // namespace

std::string size_of_study(const Plan& plan) {
  if (!plan.race) return counted(plan.runs(), "run");
  return "A race of at most " + counted(plan.race_field().most_runs(), "run");
}

void print_plan(const Plan& plan) {
  std::vector<Row> rows{row_of("target", plan.swept, {"runs"})};
  for (const Case& one : plan.cases) {
    rows.push_back(row_of(one.target,
                          swept_texts(plan.swept, plan.configurations[one.configuration].swept),
                          {std::to_string(plan.grid_seeds())}));
  }
  print_table(rows);
  if (plan.baseline) fmt::print("The baseline is {}\n", printable(plan.name_of(*plan.baseline)));
  fmt::print("{}: {}{} for each row\n", size_of_study(plan), plan.race ? "up to " : "",
             counted(plan.grid_seeds(), "seed"));
}

void print_statistics(const std::vector<std::string>& swept, const std::vector<CaseScores>& cases) {
  const bool any_failed = std::ranges::any_of(cases, &CaseScores::failed);
  std::vector<Row> rows{
      row_of("target", swept, {"runs", "best IoU", "mean", "deviation", "median", "seconds"})};
  if (any_failed) rows.back().emplace_back("failed");
  for (const CaseScores& one : cases) {
    std::vector<double> scores(one.failed, 0.0);
    std::vector<double> seconds;
    for (const RunScore& run : one.runs) {
      scores.push_back(run.intersection_over_union);
      seconds.push_back(run.seconds);
    }
    rows.push_back(
        row_of(one.target, swept_texts(swept, one.swept), statistics_of(scores, seconds)));
    if (any_failed) rows.back().push_back(std::to_string(one.failed));
  }
  print_table(rows);
  if (any_failed) fmt::print("A failed run counts as an IoU of 0\n");
}

std::string tally(const StudyProgress& progress) {
  return fmt::format("{} of {} done, {} running, {} failed, {} waiting", progress.done,
                     counted(progress.runs, "run"), progress.running, progress.failed,
                     progress.waiting);
}

void print_failures(const std::vector<FailedRun>& failures) {
  for (const auto& [run, cause] : failures) {
    std::string_view lines = cause;
    fmt::print("failed: {}\n", printable(run + ": " + std::string(take_until(lines, "\n"))));
    while (!lines.empty()) fmt::print("    {}\n", printable(std::string(take_until(lines, "\n"))));
  }
}

}  // namespace ifsfit::cli
