#include "base/process_id.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <charconv>
#include <csignal>
#include <filesystem>
#include <fstream>
#include <limits>
#include <sstream>

#include "base/hash.hpp"

namespace ifsfit {
namespace {

std::string first_line(const std::string& path) {
  std::ifstream file(path);
  std::string line;
  std::getline(file, line);
  return line;
}

std::uint64_t own_machine() {
  std::error_code unknown;
  return Hash()
      .add(host_name())
      .add(first_line("/proc/sys/kernel/random/boot_id"))
      .add(std::filesystem::read_symlink("/proc/self/ns/pid", unknown).string())
      .value();
}

struct ProcessState {
  char state = 0;  ///< 0 if the process is hidden from us.
  std::uint64_t start = 0;
};

/// Fields 3 and 22 of /proc/PID/stat. The name before them may hold anything, but ends in ')'.
ProcessState state_of(std::uint64_t number) {
  constexpr int kFieldsBetween = 18;
  const std::string line = first_line(fmt::format("/proc/{}/stat", number));
  std::istringstream fields(line.substr(line.rfind(')') + 1));
  ProcessState found;
  fields >> found.state;
  std::string skipped;
  for (int field = 0; field < kFieldsBetween; ++field) fields >> skipped;
  fields >> found.start;
  return found;
}

}  // namespace

ProcessId ProcessId::own() {
  thread_local ProcessId known;
  // A forked child has its parent's copy.
  if (const auto number = static_cast<std::uint64_t>(::getpid()); known.number != number)
    known = {own_machine(), number, state_of(number).start};
  return known;
}

std::string ProcessId::text() const {
  return fmt::format("{:x}-{:x}-{:x}", machine, number, start);
}

std::optional<ProcessId> ProcessId::parse(std::string_view text) {
  ProcessId id;
  for (std::uint64_t* field : {&id.machine, &id.number, &id.start}) {
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), *field, 16);
    if (error != std::errc()) return {};
    text.remove_prefix(end - text.data());
    if (field != &id.start && !text.starts_with('-')) return {};
    text.remove_prefix(text.empty() ? 0 : 1);
  }
  if (id.number == 0 || id.number > std::numeric_limits<pid_t>::max()) return {};
  return id;
}

std::optional<bool> ProcessId::is_alive() const {
  if (machine != own().machine) return {};
  if (::kill(static_cast<pid_t>(number), 0) != 0 && errno == ESRCH) return false;
  const ProcessState now = state_of(number);
  if (now.state == 0) return {};
  return now.start == start && now.state != 'Z' && now.state != 'X';
}

std::string host_name() {
  std::array<char, 256> host{};
  ::gethostname(host.data(), host.size() - 1);
  return host.data();
}

}  // namespace ifsfit
