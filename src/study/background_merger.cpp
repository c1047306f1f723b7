#include "study/background_merger.hpp"

#include "base/clock.hpp"

namespace ifsfit {
namespace {

/// Each look lists the finished runs, which may trouble a shared file system. So looks are ever
/// rarer, but what finishes between two of them stays a small share of the study.
constexpr double kShortestMergePause = 0.1, kLongestMergePause = 30, kMergePauseShare = 0.01;

}  // namespace

BackgroundMerger::BackgroundMerger(const StudyFolder& folder, const Plan& plan)
    : folder_(folder), plan_(plan) {
  ticker_.emplace(kShortestMergePause, [this, clock = Stopwatch()] {
    constexpr double kNeverAgain = 1e9;
    try {
      if (!merger_) merger_ = std::make_unique<Merger>(folder_, plan_);
      merger_->catch_up([this] { return closing_.load(); });
    } catch (const std::exception&) {
      merger_.reset();  // the merge at the end tries again, and reports the cause
      return kNeverAgain;
    }
    return std::clamp(kMergePauseShare * clock.seconds(), kShortestMergePause, kLongestMergePause);
  });
}

std::unique_ptr<Merger> BackgroundMerger::take() {
  closing_ = true;
  ticker_.reset();
  return std::move(merger_);
}

}  // namespace ifsfit
