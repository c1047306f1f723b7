#pragma once

#include <chrono>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>

namespace ifsfit {

/// Calls a function again and again on a thread of its own, for as long as this lives.
class Ticker {
 public:
  /// `tick` must not throw. It returns the seconds until its next call.
  Ticker(double first_seconds, std::function<double()> tick)
      : thread_([first_seconds, tick = std::move(tick)](const std::stop_token& token) {
          std::mutex mutex;
          std::unique_lock lock(mutex);
          std::condition_variable_any alarm;
          std::chrono::duration<double> pause(first_seconds);
          while (!alarm.wait_for(lock, token, pause, [&] { return token.stop_requested(); }))
            pause = std::chrono::duration<double>(tick());
        }) {}

 private:
  std::jthread thread_;
};

}  // namespace ifsfit
