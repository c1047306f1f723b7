#include "runs/checkpoints.hpp"

#include <unistd.h>

#include <algorithm>

#include "ifsfit/base/version.hpp"
#include "islands/run.hpp"

namespace ifsfit {
namespace {

constexpr const char* kCheckpoint = "checkpoint";

}  // namespace

/// The copies are numbered from 1 without a gap, so finding them takes no listing.
std::filesystem::path Checkpoints::copy_of(const std::string& id, int number) const {
  return unrestored() / (id + "-" + std::to_string(number));
}

std::vector<ResumePoint> Checkpoints::of(const std::string& id) const {
  std::vector<ResumePoint> points;
  for (int number = 0;; ++number) {
    const std::filesystem::path path = number == 0 ? folder() / id : copy_of(id, number);
    try {
      std::optional<Record> record = read_record_of_run(path, kCheckpoint, id);
      if (!record) break;
      if (std::ranges::count(points, record->content, &ResumePoint::state) > 0) continue;
      if (record->version != version()) {
        warn_(path.string() + " was written by ifsfit " + record->version +
              "; its run goes on, but may not end as an unbroken one would");
      }
      points.push_back({path, std::move(record->content)});
    } catch (const DamagedRecord& error) {
      if (number > 0) continue;  // it was reported when it was set aside
      warn_(error.what() + std::string("; the run goes on without it"));
      set_aside(id);  // it may be in a later version's format
    }
  }
  std::ranges::stable_sort(points, std::greater(),
                           [](const ResumePoint& point) { return seconds_at(point.state); });
  return points;
}

std::optional<Bytes> Checkpoints::peek(const std::string& id) const {
  try {
    if (auto record = read_record_of_run(folder() / id, kCheckpoint, id))
      return std::move(record->content);
  } catch (const DamagedRecord&) {
    // The job that resumes the run reports it.
  }
  return {};
}

std::uint64_t Checkpoints::size_of(const std::string& id) const {
  return status_of(folder() / id).value_or(FileStatus()).bytes;
}

void Checkpoints::save(const std::string& id, const Bytes& state) const {
  write_record_of_run(folder() / id, kCheckpoint, state);
}

void Checkpoints::set_aside(const std::string& id) const {
  const std::optional<std::string> checkpoint = read_if_there(folder() / id);
  if (!checkpoint) return;
  int number = 1;
  for (; const auto copy = read_if_there(copy_of(id, number)); ++number) {
    if (copy == checkpoint) return;
  }
  create_folder(unrestored());
  write_file(copy_of(id, number), *checkpoint);
}

void Checkpoints::discard(const std::string& id) const {
  // Most runs never had a checkpoint, and then have no copies either.
  if (::unlink((folder() / id).c_str()) != 0 && errno == ENOENT) return;
  discard_file(folder() / id);
  for (int number = 1; ::unlink(copy_of(id, number).c_str()) == 0;) ++number;
}

void Checkpoints::tidy(bool alone,
                       const std::function<bool(const std::string&)>& has_finished) const {
  for (const auto& place : {folder(), unrestored()}) {
    remove_pending_files(place, alone);
    for (const std::string& name : alone ? names_in(place) : std::vector<std::string>()) {
      if (has_finished(name.substr(0, name.find('-')))) discard_file(place / name);
    }
  }
}

}  // namespace ifsfit
