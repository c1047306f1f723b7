#pragma once

#include <atomic>

#include "base/ticker.hpp"
#include "study/merger.hpp"

namespace ifsfit {

/// Builds a study's results.h5 on a thread while the runs go on, so that little is left to do when
/// the last one ends. If that fails, as on a full disk, it frees its file and the runs go on.
class BackgroundMerger {
 public:
  BackgroundMerger(const StudyFolder& folder, const Plan& plan);
  ~BackgroundMerger() { closing_ = true; }

  /// Ends the thread, and hands over what it has merged; null if it has nothing.
  std::unique_ptr<Merger> take();

 private:
  const StudyFolder& folder_;
  const Plan& plan_;
  std::unique_ptr<Merger> merger_;
  std::atomic<bool> closing_ = false;
  std::optional<Ticker> ticker_;  // last, so that it stops first
};

}  // namespace ifsfit
