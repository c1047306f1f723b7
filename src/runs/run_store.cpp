#include "runs/run_store.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <sstream>
#include <system_error>

// In rising order of precedence, a run is:
//
//     waiting       without any of these files
//     interrupted   with suspects/ID, which counts the jobs that died at its checkpoint
//     suspect       with suspects/ID, which says "suspect"
//     running       with running/ID, its heartbeat, if that job lives; else interrupted or suspect
//     failed        with failed/ID; crashed if it has suspects/ID too
//     finished      with finished/ID
//
// Each transition first writes the file of the new state, so a kill within it loses nothing.

namespace ifsfit {
namespace {

namespace fs = std::filesystem;

constexpr const char* kResult = "result";
constexpr const char* kFailure = "failure";
constexpr std::string_view kSuspectMark = "suspect\n";

RunResult parse_result(const fs::path& path, const Record& record) {
  try {
    return from_bytes<RunResult>(record.content);
  } catch (const std::runtime_error& error) {
    throw DamagedRecord(path, error.what());
  }
}

}  // namespace

RunStore::RunStore(fs::path folder, Use use, Warn warn, int part)
    : folder_(std::move(folder)),
      use_(use),
      warn_(std::move(warn)),
      part_(part),
      checkpoints_(folder_, warn_) {}

void RunStore::create_folders() const {
  for (const auto& folder : {checkpoints_.folder(), finished()}) create_folder(folder);
  if (use_ == Use::kFit) return;
  for (const auto& folder : {failed(), running()}) create_folder(folder);
}

RunState RunStore::apply(const std::string& id, RunState from, RunEvent event,
                         const Bytes& content) const {
  const std::optional<RunState> to = state_after(from, event);
  if (!to || event == RunEvent::kLoseJob)
    throw std::logic_error("run " + id + " is not in a state for this event");
  if (event == RunEvent::kFinish) {
    write_record_of_run(finished() / id, kResult, content);
    checkpoints_.discard(id);
  } else if (event == RunEvent::kFindDamage) {
    // It is set aside and not deleted, since it may be in a later version's format.
    move_file(finished() / id, folder_ / ("unreadable-" + id));
  }
  if (use_ == Use::kStudy) change_marks(id, from, event, content);
  return *to;
}

void RunStore::change_marks(const std::string& id, RunState from, RunEvent event,
                            const Bytes& content) const {
  switch (event) {
    case RunEvent::kStart:
      return beat(id, {});
    case RunEvent::kRetry:
      if (from == RunState::kCrashed)
        write_mark(id, kSuspectMark);  // an earlier release's is empty
      discard_file(running() / id);
      return remove_file(failed() / id);
    case RunEvent::kFail:
      write_record(failed() / id, kFailure, content);
      [[fallthrough]];
    case RunEvent::kStop:
    case RunEvent::kFinish:
    case RunEvent::kFindDamage:
      discard_file(suspects() / id);
      break;
    case RunEvent::kCrash:
      write_mark(id, kSuspectMark);
      write_record(failed() / id, kFailure, content);
      break;
    case RunEvent::kAbandon:
    case RunEvent::kSuspect:
      write_mark(id, kSuspectMark);
      break;
    case RunEvent::kRecover:
      write_mark(id, fmt::format("{} {}\n", deaths_at_checkpoint(id), checkpoints_.size_of(id)));
      break;
    case RunEvent::kLoseJob:
      return;
  }
  discard_file(running() / id);
}

void RunStore::write_mark(const std::string& id, std::string_view text) const {
  create_folder(suspects());
  write_file(suspects() / id, text, Durability::kCached);
}

/// A checkpoint grows with every iteration, so its size tells whether the run got anywhere. A
/// heartbeat that is still there is of a death that has not been counted yet.
int RunStore::deaths_at_checkpoint(const std::string& id) const {
  int deaths = 0;
  std::uint64_t size = 0;
  std::istringstream(read_if_there(suspects() / id).value_or("")) >> deaths >> size;
  if (size != checkpoints_.size_of(id)) deaths = 0;
  return std::max(1, deaths + int{is_there(running() / id)});
}

RunState RunStore::reclaim(const std::string& id, RunState state, int most_deaths) const {
  if (has_failed(state)) return apply(id, state, RunEvent::kRetry);
  if (state != RunState::kInterrupted) return state;
  return apply(id, state,
               deaths_at_checkpoint(id) < most_deaths ? RunEvent::kRecover : RunEvent::kSuspect);
}

void RunStore::beat(const std::string& id, const Pulse& pulse) const {
  if (use_ == Use::kFit) return;
  try {
    write_in_place(running() / id,
                   fmt::format("{:7} {:.6f} {:15.3f} {:10.0f} {:15.3f}\n", part_, pulse.done,
                               pulse.seconds, pulse.stalled, pulse.expected));
  } catch (const std::system_error&) {
    // `status` shows the run as it was, until the next beat.
  }
}

std::optional<RunResult> RunStore::result(const std::string& id) const {
  const std::optional<Record> record = read_record_of_run(finished() / id, kResult, id);
  if (!record) return {};
  return parse_result(finished() / id, *record);
}

std::optional<std::string> RunStore::verify(const std::string& id) const {
  try {
    if (const auto record = read_record_of_run(finished() / id, kResult, id)) {
      parse_result(finished() / id, *record);
      return record->version;
    }
  } catch (const DamagedRecord& error) {
    warn_(error.what() + std::string("; the run starts anew"));
    apply(id, RunState::kFinished, RunEvent::kFindDamage);
  }
  return {};
}

bool RunStore::has_begun(const std::string& id) const {
  return is_there(checkpoints_.folder() / id) || is_there(finished() / id);
}

std::vector<fs::path> RunStore::work_so_far() const {
  std::vector<fs::path> files;
  for (const auto& folder : {checkpoints_.folder(), finished()}) {
    for (const std::string& id : names_in(folder)) files.push_back(folder / id);
  }
  return files;
}

bool RunStore::may_need_isolation() const {
  const auto may_have_files = [](const fs::path& folder) {
    std::error_code error;
    return !fs::is_empty(folder, error) && (!error || may_pass(error.value()));
  };
  return may_have_files(running()) || may_have_files(suspects());
}

void RunStore::tidy(bool alone) const {
  for (const auto& folder : {failed(), suspects(), finished()}) remove_pending_files(folder, alone);
  const auto has_finished = [&](const std::string& id) { return is_there(finished() / id); };
  checkpoints_.tidy(alone, has_finished);
  if (!alone) return;
  for (const auto& folder : {running(), suspects()}) {
    for (const std::string& id : names_in(folder)) {
      if (has_finished(id)) discard_file(folder / id);
    }
  }
}

void RunStore::forget(const std::string& id) const {
  checkpoints_.discard(id);
  discard_file(finished() / id);
}

void RunStore::remove_empty_folders() const {
  for (const auto& folder : {checkpoints_.folder(), checkpoints_.unrestored(), finished(), folder_})
    ::rmdir(folder.c_str());
}

RunCensus::Names::Names(fs::path folder, bool listed) : folder_(std::move(folder)) {
  if (!listed) return;
  const std::vector<std::string> names = names_in(folder_);
  listing_.emplace(names.begin(), names.end());
}

bool RunCensus::Names::contains(const std::string& id) const {
  return listing_ ? listing_->contains(id) : is_there(folder_ / id);
}

std::optional<std::string> RunCensus::Names::read(const std::string& id) const {
  return listing_ && !listing_->contains(id) ? std::nullopt : read_if_there(folder_ / id);
}

RunCensus::RunCensus(const RunStore& store, std::set<int> living_parts, bool of_most_runs)
    : store_(store),
      living_parts_(std::move(living_parts)),
      suspects_(store.suspects(), of_most_runs),
      checkpoints_(store.checkpoints().folder(), of_most_runs),
      running_(store.running(), of_most_runs),
      failed_(store.failed(), of_most_runs),
      finished_(store.finished(), of_most_runs) {}

bool RunCensus::has_ended(const std::string& id) const {
  return finished_.contains(id) || failed_.contains(id);
}

std::optional<std::string> RunCensus::failure_of(const std::string& id) const {
  if (!failed_.contains(id)) return {};
  try {
    if (const auto record = read_record(store_.failed() / id, kFailure)) return record->content;
  } catch (const DamagedRecord& error) {
    return error.what();
  }
  return {};
}

RunStatus RunCensus::status_of(const std::string& id) const {
  if (finished_.contains(id)) return {RunState::kFinished};
  const std::optional<std::string> mark = suspects_.read(id);
  if (std::optional<std::string> cause = failure_of(id))
    return {mark ? RunState::kCrashed : RunState::kFailed, {}, std::move(*cause)};
  const std::optional<std::string> heartbeat = running_.read(id);
  if (heartbeat) {
    int part = 0;
    Pulse pulse;
    // An earlier release does not write the last two, and a new file is empty for a moment.
    std::istringstream(*heartbeat) >> part >> pulse.done >> pulse.seconds >> pulse.stalled >>
        pulse.expected;
    if (heartbeat->empty() ? !living_parts_.empty() : living_parts_.contains(part))
      return {RunState::kRunning, pulse};
  }
  if (mark == kSuspectMark) return {RunState::kSuspect};
  return {mark || heartbeat ? RunState::kInterrupted : RunState::kWaiting};
}

}  // namespace ifsfit
