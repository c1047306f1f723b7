#pragma once

#include <atomic>
#include <filesystem>
#include <functional>
#include <optional>

#include "base/ticker.hpp"

namespace ifsfit {

/// Keeps a second job out of a folder, on any node, by the sign that a JobWatch reads. It saves
/// compute only: every file is replaced atomically, so none depends on it to stay whole.
class FolderClaim {
 public:
  /// Part 0 is the whole folder; other parts exclude only themselves and the whole. If another
  /// node's job may have the folder, `inform` says so, and this waits for a sign of its life.
  /// Throws InputError if another job has it. `likely_rival` is then the message, if there is one.
  FolderClaim(const std::filesystem::path& folder, int part,
              const std::function<void(const std::string&)>& inform,
              const std::optional<std::string>& likely_rival);

 private:
  struct SignFile {
    std::filesystem::path path;
    ~SignFile();
  };

  void beat();

  SignFile file_;
  std::atomic<bool> working_ = false;
  std::atomic<std::uint64_t> beats_ = 0;
  std::optional<Ticker> ticker_;  // last, so that it stops before the file goes
};

}  // namespace ifsfit
