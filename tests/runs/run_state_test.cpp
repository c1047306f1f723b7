#include <fmt/format.h>

#include "base/text.hpp"
#include "runs/run_store.hpp"
#include "support/catch.hpp"
#include "support/examples.hpp"

namespace ifsfit::testing {
namespace {

using enum RunState;
constexpr std::array kStateNames{"waiting", "running", "interrupted", "suspect",
                                 "failed",  "crashed", "finished"};
constexpr std::array kEventNames{"start",    "stop",    "finish",  "fail",  "crash",      "abandon",
                                 "lose job", "recover", "suspect", "retry", "find damage"};

/// One run in a real folder, whose job lives until it is lost.
struct StoredRun {
  const std::string id = "0123456789abcdef";
  ScratchFolder folder;
  RunStore store{folder.path(), RunStore::Use::kStudy, [](const std::string&) {}};
  bool job_lives = false;

  StoredRun() { store.create_folders(); }

  RunState state(bool listed = true) const {
    return RunCensus(store, job_lives ? std::set{0} : std::set<int>(), listed).status_of(id).state;
  }

  void undergo(RunEvent event) {
    if (event != RunEvent::kLoseJob) store.apply(id, state(), event, "a cause");
    job_lives = event != RunEvent::kLoseJob;
    // A new job reclaims the runs of a dead one before it starts any.
    if (event == RunEvent::kLoseJob) CHECK(state() != kRunning);
  }

  RunState die_and_reclaim(int most_deaths) {
    undergo(RunEvent::kStart);
    undergo(RunEvent::kLoseJob);
    return store.reclaim(id, state(), most_deaths);
  }
};

}  // namespace

TEST_CASE("a random walk through all transitions leaves files that say the table's state") {
  StoredRun run;
  Random random(5);
  std::set<std::pair<RunState, RunEvent>> taken;
  RunState expected = kWaiting;
  bool was_suspect = false;
  for (int step = 0; step < 1500; ++step) {
    const auto event = static_cast<RunEvent>(random.below(kEventNames.size()));
    const std::optional<RunState> next = state_after(expected, event);
    if (!next) {
      CHECK_THROWS_AS(run.store.apply(run.id, expected, event), std::logic_error);
      continue;
    }
    taken.emplace(expected, event);
    if (event == RunEvent::kStart) was_suspect = expected == kSuspect;
    run.undergo(event);
    expected = event == RunEvent::kLoseJob && was_suspect ? kSuspect : *next;
    REQUIRE(run.state(true) == expected);
    REQUIRE(run.state(false) == expected);
  }
  CHECK(taken.size() == kRunTransitions.size());
}

TEST_CASE("a run becomes a suspect only if jobs die again and again at one checkpoint") {
  StoredRun run;
  for (std::size_t checkpoint = 1; checkpoint < 6; ++checkpoint) {
    run.store.checkpoints().save(run.id, Bytes(checkpoint, 'x'));
    CHECK(run.die_and_reclaim(3) == kInterrupted);
    CHECK(run.store.reclaim(run.id, run.state(), 3) == kInterrupted);  // a job that never got to it
    CHECK(run.die_and_reclaim(3) == kInterrupted);
  }
  CHECK(run.die_and_reclaim(3) == kSuspect);
}

TEST_CASE("the manual has every transition") {
  const std::string manual = read_text(IFSFIT_SOURCE_DIR "/docs/architecture.md");
  for (const auto& [from, event, to] : kRunTransitions) {
    CHECK_THAT(manual, has(fmt::format("| {} | {} | {} |", kStateNames[static_cast<int>(from)],
                                       kEventNames[static_cast<int>(event)],
                                       kStateNames[static_cast<int>(to)])));
  }
}

}  // namespace ifsfit::testing
