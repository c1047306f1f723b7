#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace ifsfit {

/// Names one process among all nodes of a cluster, and all their boots.
struct ProcessId {
  std::uint64_t machine = 0;  ///< Equal for processes that see each other's numbers.
  std::uint64_t number = 0;
  std::uint64_t start = 0;  ///< In clock ticks since the boot, since numbers are used again.

  static ProcessId own();

  /// Three hexadecimal numbers between hyphens, for a file's name.
  std::string text() const;
  /// Reads that from the start of `text`.
  static std::optional<ProcessId> parse(std::string_view text);

  /// Nothing if it is another machine's, of which this one cannot tell.
  std::optional<bool> is_alive() const;
};

std::string host_name();

}  // namespace ifsfit
