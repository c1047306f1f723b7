#pragma once

#include "study/merger.hpp"

namespace ifsfit {

/// Ends a launch, on the root, and writes results.h5 if no run is outstanding and the file is not
/// up to date. `merger` has what was merged beside the runs, or is null.
StudyResult conclude(const StudyFolder& folder, const Plan& plan, StudyPart part,
                     std::unique_ptr<Merger> merger, const Provenance& provenance,
                     const std::atomic<bool>& stop);

}  // namespace ifsfit
