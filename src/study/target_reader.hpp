#pragma once

#include <deque>
#include <memory>

#include "study/study_folder.hpp"

namespace ifsfit {

/// Equal for settings that make the same target of a picture.
std::string image_key(const Settings& settings);

/// Reads the targets of a plan from the folder's copies of their files, so that the user's own may
/// move while a job runs. It keeps the latest few.
class TargetReader {
 public:
  TargetReader(const StudyFolder& folder, const Plan& plan) : folder_(folder), plan_(plan) {}

  /// Throws std::runtime_error if a copy is missing, or does not give the planned target.
  std::shared_ptr<const Target> read(const Case& one);

 private:
  const StudyFolder& folder_;
  const Plan& plan_;
  std::deque<std::pair<std::string, std::shared_ptr<const Target>>> latest_;  // the newest last
};

}  // namespace ifsfit
