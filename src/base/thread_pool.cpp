#include "base/thread_pool.hpp"

#include <pthread.h>
#include <sched.h>

#include <system_error>

namespace ifsfit {

thread_local std::function<void()> ThreadPool::while_waiting;

ThreadPool::ThreadPool(int threads) {
  try {
    for (int i = 1; i < threads; ++i) workers_.emplace_back([this] { serve(); });
  } catch (const std::system_error&) {
    // The system allows no more threads. Fewer give the same results.
  }
}

ThreadPool::~ThreadPool() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  changed_.notify_all();
  for (std::thread& worker : workers_) worker.join();
}

void ThreadPool::for_each(std::size_t count, const std::function<void(std::size_t)>& task) {
  std::unique_lock lock(mutex_);
  task_ = &task;
  errors_.assign(count, nullptr);
  next_ = 0;
  unfinished_ = count;
  if (count > 1) changed_.notify_all();
  take_tasks(lock);
  constexpr std::chrono::milliseconds kPause(50);
  while (!changed_.wait_for(lock, kPause, [this] { return unfinished_ == 0; })) {
    lock.unlock();
    if (while_waiting) while_waiting();
    lock.lock();
  }
  for (const std::exception_ptr& error : errors_) {
    if (error) std::rethrow_exception(error);
  }
}

void ThreadPool::demote() {
  for (std::thread& worker : workers_) ifsfit::demote(worker);
}

void ThreadPool::serve() {
  std::unique_lock lock(mutex_);
  while (!closing_) {
    take_tasks(lock);
    changed_.wait(lock, [this] { return closing_ || next_ < errors_.size(); });
  }
}

void ThreadPool::take_tasks(std::unique_lock<std::mutex>& lock) {
  while (next_ < errors_.size()) {
    const std::size_t index = next_++;
    lock.unlock();
    try {
      (*task_)(index);
    } catch (...) {
      errors_[index] = std::current_exception();
    }
    lock.lock();
    if (--unfinished_ == 0) changed_.notify_all();
  }
}

void demote(std::thread& thread) {
  const sched_param no_priority{};
  pthread_setschedparam(thread.native_handle(), SCHED_IDLE, &no_priority);
}

std::vector<int> allowed_cores() {
  cpu_set_t set;
  if (sched_getaffinity(0, sizeof set, &set) != 0) return {0};
  std::vector<int> cores;
  for (int core = 0; core < CPU_SETSIZE; ++core) {
    if (CPU_ISSET(core, &set)) cores.push_back(core);
  }
  return cores;
}

}  // namespace ifsfit
