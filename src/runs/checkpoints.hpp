#pragma once

#include <filesystem>
#include <vector>

#include "store/record.hpp"

namespace ifsfit {

/// A saved state that a run can go on from.
struct ResumePoint {
  std::filesystem::path file;
  Bytes state;
};

/// The runs' checkpoints, one file each. One that could not be restored is copied aside before the
/// run saves over it, since the cause may pass, as a lack of memory does. A file that cannot be
/// read or written is a std::system_error.
class Checkpoints {
 public:
  Checkpoints(std::filesystem::path store, Warn warn)
      : store_(std::move(store)), warn_(std::move(warn)) {}

  std::filesystem::path folder() const { return store_ / "checkpoints"; }
  std::filesystem::path unrestored() const { return store_ / "unrestored"; }

  /// The run's checkpoint and those set aside, the furthest first. A damaged one is a warning.
  std::vector<ResumePoint> of(const std::string& id) const;
  /// Only reads, and only the latest. Nothing if that is missing or damaged.
  std::optional<Bytes> peek(const std::string& id) const;
  /// 0 if the run has none.
  std::uint64_t size_of(const std::string& id) const;

  void save(const std::string& id, const Bytes& state) const;
  /// Keeps a copy of the run's present checkpoint, which `of` offers too.
  void set_aside(const std::string& id) const;
  /// With its copies. Never throws.
  void discard(const std::string& id) const;
  /// Deletes the temporary files of dead jobs, and if `alone`, the checkpoints of finished runs.
  void tidy(bool alone, const std::function<bool(const std::string& id)>& has_finished) const;

 private:
  std::filesystem::path copy_of(const std::string& id, int number) const;

  std::filesystem::path store_;
  Warn warn_;
};

}  // namespace ifsfit
