#pragma once

#include <memory>

#include "base/fork_server.hpp"
#include "islands/run.hpp"

// A run touches no file and calls no MPI. It asks its supervisor for those, in messages. So the
// same run can work on the supervisor's thread, on a thread of its own, or in a process of its own.

namespace ifsfit {

/// All that one rank needs for its share of a run.
struct RunOrder {
  std::shared_ptr<const Target> target;
  Settings settings;
  int rank = 0, ranks = 1, threads = 1;
  /// Else its progress and its polls are left out while they come very often.
  bool reports_every_step = false;
  // These are as in RunControl, and count on the root only.
  double seconds_withheld = 0;
  double checkpoint_seconds = 0;
  bool saves_checkpoints = false, saves_continuation = false;
  std::optional<Bytes> resume_from;

  void transfer(Archive& archive);
};

struct RunMessage {
  enum Kind : std::uint8_t {
    // Requests, named after the members of RunControl and Ranks that they stand for.
    kProgress,
    kInterrupted,
    kSatisfied,
    kSaveCheckpoint,
    kSaveContinuation,
    kRefusedCheckpoint,
    kFallback,
    kWarn,
    kExchange,
    kGather,
    kBroadcast,
    kMinimum,
    kAnswer,
    /// As an answer, or as the run's last message. Its one part is a Failure.
    kError,
    /// The run's last message. Its one part is the RunResult; it has none if the run was stopped.
    kEnded,
  };

  Kind kind = kAnswer;
  int number = 0;
  std::vector<Bytes> parts = {};

  static RunMessage error(const std::exception& error);
  void transfer(Archive& archive) { archive(kind, number, parts); }
};

/// A FitProgress as the part of a message.
struct ProgressReport {
  FitProgress progress;

  void transfer(Archive& archive) {
    archive(progress.iteration, progress.last_iteration, progress.done, progress.seconds,
            progress.best, progress.seconds_left);
  }
};

/// Does the run on this thread, and returns its last message. `ask` answers its requests.
RunMessage execute(const RunOrder& order, ThreadPool& threads,
                   const std::function<RunMessage(RunMessage)>& ask);

/// A run at work elsewhere. It waits for the answer to each request. Destroying this ends it.
class Execution {
 public:
  virtual ~Execution() = default;

  /// The run's next message, if it comes within so many seconds. Throws ProcessDied.
  virtual std::optional<RunMessage> receive(double seconds) = 0;
  virtual void answer(RunMessage answer) = 0;
  /// Ends a run that hangs. Returns false if it cannot, and the run is only left behind.
  virtual bool abandon() = 0;
};

/// The thread shares `threads`, so after `abandon` they cannot be used again. It first calls
/// `prologue`, unless that is empty.
std::unique_ptr<Execution> execute_on_thread(RunOrder order, std::shared_ptr<ThreadPool> threads,
                                             std::function<void()> prologue);
/// Whether a thread of this process was left behind in a run, and may still hang there.
bool has_abandoned_threads();

/// Make it before MPI or any thread starts.
std::unique_ptr<ForkServer> fork_server_for_runs();
std::unique_ptr<Execution> execute_in_process(const RunOrder& order, const ForkServer& server);

}  // namespace ifsfit
