#pragma once

#include <sys/types.h>

#include <memory>
#include <optional>
#include <stdexcept>

#include "ifsfit/base/archive.hpp"

namespace ifsfit {

/// The process at the other end of a Channel has gone. The text says how, as "signal 6, Aborted".
struct ProcessDied : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// One end of a line between two processes, for messages of any size.
class Channel {
 public:
  explicit Channel(int socket) : socket_(socket) {}
  Channel(const Channel&) = delete;
  Channel& operator=(const Channel&) = delete;
  /// Closing the end that `ForkServer::start` gave kills the process.
  ~Channel();

  /// If the other end has gone, the next `receive` says so.
  void send(std::string_view message) const;
  /// Whether `receive` has something to tell within so many seconds.
  bool is_ready(double seconds) const;
  /// Throws ProcessDied, or std::runtime_error if the fork server itself has failed.
  Bytes receive() const;

 private:
  int socket_;
};

/// Starts processes as copies of this one. A fork is not safe while other threads are at work, nor
/// once MPI has started: some networks abort the process, and others leave holes in the child's
/// memory. So a server is forked when this is made, and it does all later forks. The server and its
/// children die with this process.
class ForkServer {
 public:
  /// Runs in a copy of this process as it was when the server was made.
  using Task = void (*)(const Channel& to_parent);

  /// The calling thread must outlive it. Throws std::system_error.
  explicit ForkServer(Task task);
  ForkServer(const ForkServer&) = delete;
  ForkServer& operator=(const ForkServer&) = delete;
  ~ForkServer();

  /// Starts the task in a new process. Several threads may call it at once.
  std::unique_ptr<Channel> start() const;

  /// Replaces fork(), for a host such as Python that must prepare for one.
  static void fork_by(pid_t (*fork)());

 private:
  int socket_ = -1;
  pid_t server_ = -1;
};

}  // namespace ifsfit
