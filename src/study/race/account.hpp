#pragma once

#include "study/plan.hpp"

// A race in words. `study`, `status` and the report all show these.

namespace ifsfit {

/// Where the race stands or how it ended, and what the fresh seeds have shown.
std::vector<std::string> race_findings(const Plan& plan, const RaceStanding& standing,
                                       std::size_t finished_runs);

/// For each dropped configuration: who, when and why. The last to be dropped comes first.
std::vector<std::string> race_drops(const Plan& plan, const RaceStanding& standing);

/// Adds the group `race` of docs/results.md.
void write_race(const hdf5::Group& root, const Plan& plan, const RaceStanding& standing,
                std::size_t finished_runs);

}  // namespace ifsfit
