#include <atomic>
#include <utility>

#include "base/interrupters.hpp"
#include "runs/execution.hpp"

namespace ifsfit {
namespace {

std::atomic<bool> any_thread_abandoned = false;

/// Unwinds the run's thread once nobody answers it. It is no std::exception, so that the run does
/// not take it for an error to tell the other ranks of.
struct MailboxClosed {};

/// All that the run's thread and its supervisor share.
struct Mailbox {
  std::mutex mutex;
  std::condition_variable changed;
  std::optional<RunMessage> request, answer;
  bool closed = false, ended = false;

  RunMessage ask(RunMessage message) {
    std::unique_lock lock(mutex);
    request = std::move(message);
    changed.notify_all();
    changed.wait(lock, [&] { return answer || closed; });
    if (closed) throw MailboxClosed();
    return *std::exchange(answer, {});
  }

  template <class Change>
  void update(const Change& change) {
    {
      const std::lock_guard lock(mutex);
      change();
    }
    changed.notify_all();
  }
};

class ThreadExecution final : public Execution {
 public:
  ThreadExecution(RunOrder order, std::shared_ptr<ThreadPool> threads,
                  std::function<void()> prologue)
      : threads_(std::move(threads)),
        // The thread owns all that it uses, since it may outlive this.
        thread_([mailbox = mailbox_, pool = threads_, interrupters = interrupters_,
                 own = std::move(order), prepare = std::move(prologue)] {
          Interrupters::of_own_run = interrupters;
          std::optional<RunMessage> last;
          try {
            if (prepare) prepare();
            last = execute(own, *pool,
                           [&](RunMessage message) { return mailbox->ask(std::move(message)); });
          } catch (const MailboxClosed&) {
            // Nobody waits for its last message.
          }
          mailbox->update([&] {
            mailbox->request = std::move(last);
            mailbox->ended = true;
          });
        }) {}

  ~ThreadExecution() override {
    close();
    if (thread_.joinable()) thread_.join();
  }

  std::optional<RunMessage> receive(double seconds) override {
    std::unique_lock lock(mailbox_->mutex);
    mailbox_->changed.wait_for(lock, std::chrono::duration<double>(seconds),
                               [&] { return mailbox_->request.has_value(); });
    return std::exchange(mailbox_->request, {});
  }

  void answer(RunMessage answer) override {
    mailbox_->update([&] { mailbox_->answer = std::move(answer); });
  }

  /// A thread cannot be killed. If it does not end when it is interrupted, it is left only the
  /// processor time that later runs do not want.
  bool abandon() override {
    constexpr std::chrono::milliseconds kTimeToUnwind(300);
    close();
    std::thread([interrupts = interrupters_->all()] {
      for (const auto& interrupt : interrupts) interrupt();
    }).detach();
    std::unique_lock lock(mailbox_->mutex);
    if (mailbox_->changed.wait_for(lock, kTimeToUnwind, [&] { return mailbox_->ended; }))
      return true;
    any_thread_abandoned = true;
    threads_->demote();
    demote(thread_);
    thread_.detach();
    return false;
  }

 private:
  void close() {
    mailbox_->update([&] { mailbox_->closed = true; });
  }

  std::shared_ptr<Mailbox> mailbox_ = std::make_shared<Mailbox>();
  std::shared_ptr<Interrupters> interrupters_ = std::make_shared<Interrupters>();
  std::shared_ptr<ThreadPool> threads_;
  std::thread thread_;
};

}  // namespace

bool has_abandoned_threads() { return any_thread_abandoned; }

std::unique_ptr<Execution> execute_on_thread(RunOrder order, std::shared_ptr<ThreadPool> threads,
                                             std::function<void()> prologue) {
  return std::make_unique<ThreadExecution>(std::move(order), std::move(threads),
                                           std::move(prologue));
}

}  // namespace ifsfit
