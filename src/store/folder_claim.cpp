#include "store/folder_claim.hpp"

#include <fmt/format.h>

#include <system_error>
#include <utility>

#include "base/files.hpp"
#include "base/text.hpp"
#include "ifsfit/base/error.hpp"
#include "store/job_watch.hpp"

namespace ifsfit {

FolderClaim::FolderClaim(const std::filesystem::path& folder, int part,
                         const std::function<void(const std::string&)>& inform,
                         const std::optional<std::string>& likely_rival)
    : file_{folder / JobSign::new_name(folder, part)} {
  constexpr double kBeatSeconds = 1;
  beat();
  ticker_.emplace(kBeatSeconds, [this] {
    try {
      beat();
    } catch (const std::system_error&) {
      // Other jobs wait for many beats before they take this one for dead.
    }
    return kBeatSeconds;
  });

  // Each job shows its sign before it looks, so of two that start at once, one sees the other. If
  // both do, the one with the later name gives way.
  const std::string own = file_.path.filename();
  JobWatch watch(folder, kSilenceOfDeadJob);
  for (bool said = false;; std::this_thread::sleep_for(std::chrono::milliseconds(100))) {
    bool undecided = false;
    for (const JobSign& job : watch.look(part)) {
      if (job.file == own) continue;
      if (job.certain && (job.working || job.file < own)) {
        if (likely_rival) throw InputError(*likely_rival);
        throw InputError(fmt::format("another job is at work in {}, on {}", folder.string(),
                                     printable(job.host)));
      }
      undecided = true;
      if (job.certain || std::exchange(said, true)) continue;
      inform(fmt::format("A job on {} was at work here; waiting up to {} s for a sign of its life",
                         printable(job.host), kSilenceOfDeadJob));
    }
    if (!undecided) break;
  }
  working_ = true;
  beat();
  for (const std::string& name : watch.dead()) discard_file(folder / name);
}

FolderClaim::SignFile::~SignFile() { discard_file(path); }

/// Closing the file makes NFS pass it on to the server.
void FolderClaim::beat() { write_in_place(file_.path, JobSign::content(working_, ++beats_)); }

}  // namespace ifsfit
