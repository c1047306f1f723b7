#pragma once

#include <exception>
#include <memory>
#include <set>

#include "gil.hpp"

namespace ifsfit::python {

/// Python raises Ctrl-C on its main thread only. This carries it to all threads that are in the
/// user's code for the same fit. Use it under the GIL.
class Interruption {
 public:
  /// Of the fit that this thread has called, if any.
  static inline thread_local std::shared_ptr<Interruption> of_caller;

  /// Lasts as long as this thread is in the user's code.
  class Visit {
   public:
    explicit Visit(Interruption* owner) : owner_(owner) {
      if (owner_) owner_->threads_.insert(PyThread_get_thread_ident());
    }
    Visit(const Visit&) = delete;
    Visit& operator=(const Visit&) = delete;
    ~Visit() {
      if (owner_) owner_->threads_.erase(PyThread_get_thread_ident());
    }

   private:
    Interruption* owner_;
  };

  /// Keeps the exception that is being handled, and interrupts the other threads.
  void raise() {
    if (raised_) return;
    raised_ = std::current_exception();
    raise_in_other_threads(PyExc_KeyboardInterrupt);
  }

  /// A thread that is in compiled code gets the exception when that returns.
  void raise_in_other_threads(PyObject* exception) const {
    for (const unsigned long thread : threads_) {
      if (thread != PyThread_get_thread_ident()) PyThreadState_SetAsyncExc(thread, exception);
    }
  }

  /// Lets Python's signal handlers run.
  void look_for_signals() {
    try {
      if (!raised_ && PyErr_CheckSignals() != 0) throw py::error_already_set();
    } catch (const py::error_already_set&) {
      raise();
    }
  }

  const std::exception_ptr& raised() const { return raised_; }

 private:
  std::set<unsigned long> threads_;
  std::exception_ptr raised_;
};

}  // namespace ifsfit::python
