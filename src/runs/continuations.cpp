#include "runs/continuations.hpp"

#include <system_error>

#include "base/files.hpp"
#include "ifsfit/base/version.hpp"

namespace ifsfit {
namespace {

constexpr const char* kContinuation = "continuation";

struct Continuation {
  std::string lineage;
  Budget budget;
  std::string version;
  Bytes state;

  void transfer(Archive& archive) { archive(lineage, budget, version, state); }
};

std::string file_name(const RunLabel& label) { return label.lineage + "-" + label.id; }

}  // namespace

Continuations::Continuations(std::filesystem::path folder, const std::vector<std::string>& names,
                             Warn warn)
    : folder_(std::move(folder)), warn_(std::move(warn)) {
  for (const std::string& name : names) names_.emplace(name.substr(0, name.find('-')), name);
}

std::optional<ResumePoint> Continuations::furthest(const RunLabel& label,
                                                   const Budget& budget) const {
  std::optional<Continuation> best;
  std::filesystem::path file;
  const auto [first, last] = names_.equal_range(label.lineage);
  for (auto name = first; name != last; ++name) {
    try {
      auto found = read_value<Continuation>(folder_ / name->second, kContinuation);
      if (!found || found->lineage != label.lineage || !budget.covers(found->budget)) continue;
      if (best && !found->budget.covers(best->budget)) continue;
      best = std::move(found);
      file = folder_ / name->second;
    } catch (const DamagedRecord& error) {
      warn_(error.what());
    }
  }
  if (!best) return {};
  if (best->version != version()) {
    warn_("a run of ifsfit " + best->version +
          " is extended, and may not end as one that had this budget from the start");
  }
  return ResumePoint{file, std::move(best->state)};
}

void Continuations::keep(const RunLabel& label, const Budget& budget, const Bytes& state) const {
  try {
    if (!is_folder(folder_)) create_folder(folder_);
    // Not synced, for the sake of short runs: if a crash spoils it, an extension starts anew.
    write_record(folder_ / file_name(label), kContinuation,
                 to_bytes(Continuation{label.lineage, budget, version(), state}),
                 Durability::kCached);
  } catch (const std::system_error& error) {
    warn_(error.what() + std::string("; this run cannot be extended"));
  }
}

void Continuations::drop_others(const RunLabel& label) const {
  try {
    for (const std::string& name : names_in(folder_)) {
      if (name != file_name(label)) discard_file(folder_ / name);
    }
  } catch (const std::system_error& error) {
    warn_(error.what() + std::string("; the states of earlier fits stay there"));
  }
  std::error_code ignored;
  std::filesystem::remove(folder_, ignored);  // only if it is empty
}

}  // namespace ifsfit
