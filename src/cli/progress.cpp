#include "cli/progress.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "cli/command.hpp"

namespace ifsfit::cli {
namespace {

bool is_terminal(const std::string& device) {
  return device.starts_with("/dev/pts/") || device.starts_with("/dev/tty");
}

/// mpirun gives its ranks a pipe for standard error, so there we ask where its own leads.
bool writes_to_terminal() {
  if (isatty(STDERR_FILENO) != 0) return true;
  if (!std::getenv("OMPI_COMM_WORLD_RANK")) return false;
  std::string device(64, '\0');
  const std::string link = fmt::format("/proc/{}/fd/2", getppid());
  return readlink(link.c_str(), device.data(), device.size()) > 0 && is_terminal(device);
}

std::size_t terminal_width() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

ProgressBar::ProgressBar() : terminal_(writes_to_terminal()) {}

void ProgressBar::show(double done, const std::string& detail, std::optional<double> seconds_left) {
  if (first_done_ < 0) {
    first_done_ = done;
    clock_ = Stopwatch();
    next_seconds_ = terminal_ ? 0.1 : 1;
  }
  const double seconds = clock_.seconds();
  if (seconds < next_seconds_) return;
  next_seconds_ = seconds + (terminal_ ? 0.1 : std::clamp(seconds, 2.0, 60.0));

  std::string line = fmt::format("{:3.0f}%  {}", 100 * done, detail);
  if (!seconds_left && done > first_done_)
    seconds_left = seconds * (1 - done) / (done - first_done_);
  if (seconds_left) line += "  " + format_duration(*seconds_left) + " left";
  if (!terminal_) return say(line + "\n");
  constexpr int kBarWidth = 12;
  line =
      fmt::format("[{:-<{}}]{}", std::string(std::lround(done * kBarWidth), '#'), kBarWidth, line);
  say("\r" + line.substr(0, terminal_width() - 1) + "\x1b[K");
  drawn_ = true;
}

void ProgressBar::clear() {
  if (drawn_) say("\r\x1b[K");
  drawn_ = false;
}

std::string format_duration(double seconds) {
  const long whole = std::lround(seconds);
  if (whole < 60) return fmt::format("{} s", whole);
  if (whole < 3600) return fmt::format("{} min {:02} s", whole / 60, whole % 60);
  return fmt::format("{} h {:02} min", whole / 3600, whole / 60 % 60);
}

}  // namespace ifsfit::cli
