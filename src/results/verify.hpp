#pragma once

#include <filesystem>

#include "store/record.hpp"

namespace ifsfit {

inline constexpr std::size_t kRunsVerifiedByDefault = 10;

struct VerifiedRun {
  enum Outcome : std::uint8_t { kSame, kDiffers, kUnchecked };

  std::string id;
  std::string name;  ///< For people, with the id.
  Outcome outcome = kSame;
  std::string reason;  ///< What differs, or why it cannot be checked.
};

struct VerifyOptions {
  std::filesystem::path source;  ///< A folder or a results file.
  std::size_t runs = kRunsVerifiedByDefault;
  int threads = 0;  ///< Runs at a time. 0 takes the allowed cores.
  /// These may be called from any thread, but `on_run` by one at a time.
  std::function<void(const VerifiedRun&)> on_run;
  std::function<bool()> cancelled;
  Warn warn;
};

struct Verification {
  std::size_t stored = 0;          ///< The finished runs of the source.
  std::vector<VerifiedRun> runs;   ///< The sample, in the summary's order.
  std::vector<std::string> notes;  ///< What a reader must know beside them.
};

/// Repeats a sample of the runs, spread over the summary, and compares all that they stored but
/// their timings. Writes only temporary files. Returns nothing if it is cancelled.
std::optional<Verification> verify_results(const VerifyOptions& options);

}  // namespace ifsfit
