#include "base/fork_server.hpp"

#include <fmt/format.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <memory>
#include <system_error>
#include <thread>
#include <utility>

namespace ifsfit {
namespace {

/// The first byte of a packet. A message is any number of kPart, and then one kLastPart. The others
/// come from the process that monitors the task, and may cut a message short.
enum Packet : char { kPart, kLastPart, kExitStatus, kForkError };
constexpr std::size_t kLongestPacket = 1 << 16;

pid_t (*chosen_fork)() = ::fork;

void send_packet(int socket, Packet kind, std::string_view content) {
  const Bytes packet = Bytes(1, kind).append(content);
  while (::send(socket, packet.data(), packet.size(), MSG_NOSIGNAL) < 0 && errno == EINTR) {
  }
}

/// Empty once the other end has closed.
Bytes receive_packet(int socket) {
  thread_local Bytes packet(kLongestPacket, '\0');
  ssize_t length = 0;
  while ((length = ::recv(socket, packet.data(), packet.size(), 0)) < 0 && errno == EINTR) {
  }
  return packet.substr(0, std::max<ssize_t>(length, 0));
}

bool has_event(int socket, short events, int milliseconds) {
  pollfd waiting{.fd = socket, .events = events};
  return ::poll(&waiting, 1, milliseconds) > 0;
}

/// A message that carries one end of a socket to another process.
struct SocketMessage {
  SocketMessage() = default;
  SocketMessage(const SocketMessage&) = delete;
  SocketMessage& operator=(const SocketMessage&) = delete;

  char byte = 0;
  iovec content{&byte, 1};
  alignas(cmsghdr) std::array<char, CMSG_SPACE(sizeof(int))> control{};
  msghdr header{.msg_iov = &content,
                .msg_iovlen = 1,
                .msg_control = control.data(),
                .msg_controllen = control.size()};
};

void send_socket(int through, int socket) {
  SocketMessage message;
  cmsghdr* rights = CMSG_FIRSTHDR(&message.header);
  rights->cmsg_len = CMSG_LEN(sizeof socket);
  rights->cmsg_level = SOL_SOCKET;
  rights->cmsg_type = SCM_RIGHTS;
  std::memcpy(CMSG_DATA(rights), &socket, sizeof socket);
  while (::sendmsg(through, &message.header, MSG_NOSIGNAL) < 0 && errno == EINTR) {
  }
}

/// -1 once the other end has closed.
int receive_socket(int through) {
  SocketMessage message;
  int socket = -1;
  if (::recvmsg(through, &message.header, MSG_CMSG_CLOEXEC) > 0 &&
      message.header.msg_controllen > 0)
    std::memcpy(&socket, CMSG_DATA(CMSG_FIRSTHDR(&message.header)), sizeof socket);
  return socket;
}

[[noreturn]] void fail_to_fork(int cause) {
  throw std::system_error(cause, std::generic_category(), "cannot start a process for a run");
}

std::array<int, 2> socket_pair() {
  std::array<int, 2> ends{};
  if (::socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends.data()) != 0)
    fail_to_fork(errno);
  return ends;
}

/// As fork(), but the child dies with its parent, and leaves signals to it.
pid_t fork_dependent() {
  const pid_t parent = ::getpid(), child = chosen_fork();
  if (child != 0) return child;
  ::prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (::getppid() != parent) ::_exit(1);
  for (const int number : {SIGINT, SIGTERM, SIGUSR1, SIGUSR2, SIGHUP}) std::signal(number, SIG_IGN);
  std::signal(SIGCHLD, SIG_DFL);
  return 0;
}

[[noreturn]] void do_task(int socket, ForkServer::Task task) {
  // The clean-up at exit belongs to the parent, and the out-of-memory killer should spare it.
  ::on_exit([](int status, void* /*unused*/) { ::_exit(status); }, nullptr);
  std::ofstream("/proc/self/oom_score_adj") << 1000;
  const Channel to_parent(socket);  // never destroyed, since the monitor shares the socket
  try {
    task(to_parent);
  } catch (const std::exception&) {
    ::_exit(1);
  }
  ::_exit(0);
}

/// Reports how the task's process ended, which only its parent can learn. If the other end of the
/// socket closes first, this process ends, and the task's dies with it.
[[noreturn]] void monitor_task(int socket, ForkServer::Task task) {
  constexpr int kNapMilliseconds = 50;
  const pid_t child = fork_dependent();
  if (child == 0) do_task(socket, task);
  if (child < 0) send_packet(socket, kForkError, to_bytes(errno));
  int status = 0;
  while (child > 0 && ::waitpid(child, &status, WNOHANG) == 0) {
    if (has_event(socket, POLLRDHUP, kNapMilliseconds)) ::_exit(0);
  }
  if (child > 0) send_packet(socket, kExitStatus, to_bytes(status));
  // A socket that is closed with packets unread would lose those that it has sent.
  while (!receive_packet(socket).empty()) {
  }
  ::_exit(0);
}

[[noreturn]] void serve_forks(int requests, ForkServer::Task task) {
  std::signal(SIGCHLD, SIG_IGN);  // so that no monitor need be waited for
  for (int socket = 0; (socket = receive_socket(requests)) >= 0; ::close(socket)) {
    const pid_t monitor = fork_dependent();
    if (monitor == 0) monitor_task(socket, task);
    if (monitor < 0) send_packet(socket, kForkError, to_bytes(errno));
  }
  ::_exit(0);
}

/// Whoever kills a whole job takes its processes one by one. If this process is next, it must die
/// before it blames the task for its death.
void outlive_a_kill_from_outside() { std::this_thread::sleep_for(std::chrono::seconds(2)); }

std::string death_of(int status) {
  if (!WIFSIGNALED(status)) return fmt::format("it exited with status {}", WEXITSTATUS(status));
  const int signal = WTERMSIG(status);
  if (signal != SIGKILL) return fmt::format("signal {}, {}", signal, ::strsignal(signal));
  outlive_a_kill_from_outside();
  return "signal 9, as the out-of-memory killer sends it";
}

}  // namespace

Channel::~Channel() {
  ::shutdown(socket_, SHUT_RDWR);  // also if a process that the user has forked holds a copy
  ::close(socket_);
}

void Channel::send(std::string_view message) const {
  constexpr std::size_t kLongestPart = kLongestPacket - 1;
  for (; message.size() > kLongestPart; message.remove_prefix(kLongestPart))
    send_packet(socket_, kPart, message.substr(0, kLongestPart));
  send_packet(socket_, kLastPart, message);
}

bool Channel::is_ready(double seconds) const {
  return has_event(socket_, POLLIN, static_cast<int>(1000 * seconds));
}

Bytes Channel::receive() const {
  for (Bytes message;;) {
    const Bytes packet = receive_packet(socket_);
    if (packet.empty()) {
      outlive_a_kill_from_outside();
      throw std::runtime_error("the process that starts runs in isolation has gone");
    }
    const std::string_view content = std::string_view(packet).substr(1);
    if (packet[0] == kExitStatus) throw ProcessDied(death_of(from_bytes<int>(content)));
    if (packet[0] == kForkError) fail_to_fork(from_bytes<int>(content));
    message += content;
    if (packet[0] == kLastPart) return message;
  }
}

void ForkServer::fork_by(pid_t (*fork)()) { chosen_fork = fork; }

ForkServer::ForkServer(Task task) {
  const auto [own, servers] = socket_pair();
  server_ = fork_dependent();
  const int cause = errno;
  if (server_ == 0) serve_forks(servers, task);
  ::close(servers);
  socket_ = own;
  if (server_ > 0) return;
  ::close(own);
  fail_to_fork(cause);
}

ForkServer::~ForkServer() {
  ::kill(server_, SIGKILL);
  ::waitpid(server_, nullptr, 0);
  ::close(socket_);
}

std::unique_ptr<Channel> ForkServer::start() const {
  const auto [own, tasks] = socket_pair();
  send_socket(socket_, tasks);
  ::close(tasks);
  return std::make_unique<Channel>(own);
}

}  // namespace ifsfit
