#pragma once

#include <boost/mpi/communicator.hpp>
#include <boost/mpi/exception.hpp>

#include "cluster/ranks.hpp"

// Only this folder's sources include Boost.MPI. They call MPI directly for what it lacks:
// non-blocking collectives, the synchronous non-blocking send, and the library's name.

namespace ifsfit {

/// Notes that MPI has failed in this process, and throws MessagingError.
[[noreturn]] void fail_messaging(const boost::mpi::exception& error);
/// Throws the MessagingError of an earlier failure, if there was one.
void require_sound_messaging();
bool messaging_has_failed();

/// Calls `operation`, and turns the errors of Boost.MPI into MessagingError.
template <class Operation>
auto messaging(const Operation& operation) {
  require_sound_messaging();
  try {
    return operation();
  } catch (const boost::mpi::exception& error) {
    fail_messaging(error);
  }
}

/// A non-blocking operation that Boost.MPI does not offer.
class PendingOperation {
 public:
  MPI_Request* request() { return &request_; }
  bool is_idle() const { return request_ == MPI_REQUEST_NULL; }
  /// Does not wait. Throws boost::mpi::exception.
  bool has_completed();

 private:
  MPI_Request request_ = MPI_REQUEST_NULL;
};

/// Owns a communicator, and so never meets the messages of another library in the process.
class MpiRanks : public AbortableRanks {
 public:
  /// The same ranks as those of `others`. Collective.
  explicit MpiRanks(const boost::mpi::communicator& others);
  /// Those of `others` that name the same `group`, which is not negative. Collective.
  MpiRanks(const boost::mpi::communicator& others, int group);

  int rank() const override { return rank_; }
  int size() const override { return size_; }
  std::vector<Bytes> exchange(const std::vector<Bytes>& outgoing) override;
  std::vector<Bytes> gather(const Bytes& message) override;
  Bytes broadcast(Bytes message, int from) override;
  int minimum(int value) override;
  [[noreturn]] void abort_operation() override;

  const boost::mpi::communicator& communicator() const { return communicator_; }
  /// Has `chore` called again and again whenever this rank waits for the others.
  void while_waiting(std::function<void()> chore) { chore_ = std::move(chore); }

 private:
  std::int64_t reduce(std::int64_t value);
  void meet();
  void wait_until(const std::function<bool()>& done) const;
  Bytes receive(const boost::mpi::status& probed) const;

  boost::mpi::communicator communicator_;
  int rank_ = communicator_.rank();
  int size_ = communicator_.size();
  std::function<void()> chore_;
};

}  // namespace ifsfit
