#pragma once

#include <functional>
#include <stdexcept>
#include <vector>

#include "ifsfit/study/ranks.hpp"

namespace ifsfit {

/// One process, without MPI.
class SingleRank final : public Ranks {
 public:
  int rank() const override { return 0; }
  int size() const override { return 1; }
  std::vector<Bytes> exchange(const std::vector<Bytes>& outgoing) override { return outgoing; }
  std::vector<Bytes> gather(const Bytes& message) override { return {message}; }
  Bytes broadcast(Bytes message, int /*from*/) override { return message; }
  int minimum(int value) override { return value; }
};

/// Thrown on all ranks by the operation that met a call of `abort_operation`.
struct OperationAborted {};

/// Ranks of which one may break off what they are doing together, without knowing where the others
/// wait. It costs no message, since it travels in the reduction that begins every operation.
class AbortableRanks : public Ranks {
 public:
  /// Takes the place of this rank's next operation, whichever that is, and makes it throw
  /// OperationAborted on all ranks. They can then go on with other operations.
  [[noreturn]] virtual void abort_operation() = 0;
};

/// MPI has reported an error. Every later operation of this process throws it too, and the job is
/// aborted when the process leaves it. It is no std::runtime_error, since nothing recovers from it.
class MessagingError : public std::exception {
 public:
  explicit MessagingError(std::string message) : message_(std::move(message)) {}
  const char* what() const noexcept override { return message_.c_str(); }

 private:
  std::string message_;
};

/// An exception on its way to another thread, process or rank.
struct Failure {
  bool bad_input = false;
  std::string message;

  static Failure of(const std::exception& error);
  /// As an InputError, or else as a std::runtime_error.
  [[noreturn]] void rethrow() const;
  void transfer(Archive& archive) { archive(bad_input, message); }
};

/// Runs `work`, which must not communicate, on every rank. If it throws anywhere, all ranks throw
/// the lowest rank's error, so that none is left waiting and the root can report it once.
void together(Ranks& ranks, const std::function<void()>& work);

/// The same, with the work done by the root alone.
void on_root(Ranks& ranks, const std::function<void()>& work);

/// The root's `value`, on all ranks.
template <class Value>
Value from_root(Ranks& ranks, const Value& value) {
  if (ranks.size() == 1) return value;
  return from_bytes<Value>(ranks.broadcast(ranks.is_root() ? to_bytes(value) : Bytes(), 0));
}

/// Gives rank r the root's `messages[r]`.
Bytes scatter(Ranks& ranks, const std::vector<Bytes>& messages);

/// Calls `work` for 0 to count - 1, an even and unbroken share on each rank, and gives the root all
/// answers in order. Errors are those of `together`.
std::vector<Bytes> share_out(Ranks& ranks, std::size_t count,
                             const std::function<Bytes(std::size_t)>& work);

/// Throws "`complaint` from rank 0's" on all ranks unless all have the same `value`.
void require_same(Ranks& ranks, const Bytes& value, const std::string& complaint);

/// What `error` says to a user.
std::string cause_of(const std::exception& error);

}  // namespace ifsfit
