#pragma once

#include <memory>
#include <vector>

#include "ifsfit/base/archive.hpp"

namespace ifsfit {

/// The processes that carry one run. Every operation is collective: all ranks call it, in the same
/// order. With no lone send or receive, no message size can deadlock them.
class Ranks {
 public:
  virtual ~Ranks() = default;

  virtual int rank() const = 0;
  virtual int size() const = 0;
  bool is_root() const { return rank() == 0; }

  /// Sends `outgoing[r]` to rank r, and returns what each rank sent here.
  virtual std::vector<Bytes> exchange(const std::vector<Bytes>& outgoing) = 0;
  /// Every rank's message on the root; nothing elsewhere.
  virtual std::vector<Bytes> gather(const Bytes& message) = 0;
  /// The message of rank `from`.
  virtual Bytes broadcast(Bytes message, int from) = 0;
  virtual int minimum(int value) = 0;
  bool any(bool value) { return minimum(value ? 0 : 1) == 0; }
};

/// All ranks of the job. MPI runs for as long as the result lives, and only if mpirun or srun
/// started several tasks and IFSFIT_ALONE is not set: starting it costs a third of a second. Catch
/// errors while it lives, since MPI aborts the job when it ends during unwinding. A task can join
/// only once; a second try throws InputError.
std::unique_ptr<Ranks> join_world();

}  // namespace ifsfit
