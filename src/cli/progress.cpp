#include "cli/progress.hpp"

#include <fcntl.h>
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

/// mpirun gives its ranks a pipe for standard error, and that of Open MPI 5 holds back a line until
/// it ends. So there we open the terminal to which its own leads.
int open_terminal() {
  if (isatty(STDERR_FILENO) != 0) return fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 0);
  if (!std::getenv("OMPI_COMM_WORLD_RANK")) return -1;
  std::string device(64, '\0');
  const std::string link = fmt::format("/proc/{}/fd/2", getppid());
  if (readlink(link.c_str(), device.data(), device.size()) <= 0 || !is_terminal(device)) return -1;
  return open(link.c_str(), O_WRONLY | O_NOCTTY | O_CLOEXEC);
}

std::size_t terminal_width(int terminal) {
  winsize size{};
  return ioctl(terminal, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

ProgressBar::ProgressBar() : terminal_(open_terminal()) {}

ProgressBar::~ProgressBar() {
  clear();
  if (terminal_ >= 0) close(terminal_);
}

void ProgressBar::draw(const std::string& text) const {
  // A bar that cannot be shown is no reason to stop.
  [[maybe_unused]] const auto written = write(terminal_, text.data(), text.size());
}

void ProgressBar::show(double done, const std::string& detail) {
  const bool has_pace = first_done_ >= 0 && done > first_done_;
  show(done, detail,
       has_pace ? std::optional(clock_.seconds() * (1 - done) / (done - first_done_))
                : std::nullopt);
}

void ProgressBar::show(double done, const std::string& detail, std::optional<double> seconds_left) {
  if (first_done_ < 0) {
    first_done_ = done;
    clock_ = Stopwatch();
    next_seconds_ = terminal_ >= 0 ? 0.1 : 1;
  }
  const double seconds = clock_.seconds();
  if (seconds < next_seconds_) return;
  next_seconds_ = seconds + (terminal_ >= 0 ? 0.1 : std::clamp(seconds, 2.0, 60.0));

  std::string line = fmt::format("{:3.0f}%  {}", 100 * done, detail);
  if (seconds_left) line += "  " + format_duration(*seconds_left) + " left";
  if (terminal_ < 0) return say(line + "\n");
  constexpr int kBarWidth = 12;
  line =
      fmt::format("[{:-<{}}]{}", std::string(std::lround(done * kBarWidth), '#'), kBarWidth, line);
  draw("\r" + line.substr(0, terminal_width(terminal_) - 1) + "\x1b[K");
  drawn_ = true;
}

void ProgressBar::clear() {
  if (drawn_) draw("\r\x1b[K");
  drawn_ = false;
}

std::string format_duration(double seconds) {
  const long whole = std::lround(seconds);
  if (whole < 60) return fmt::format("{} s", whole);
  if (whole < 3600) return fmt::format("{} min {:02} s", whole / 60, whole % 60);
  return fmt::format("{} h {:02} min", whole / 3600, whole / 60 % 60);
}

}  // namespace ifsfit::cli
