// Loaded with LD_PRELOAD, this makes a process look like one on another node of a cluster: it has
// another host name, its clock is off by OTHER_NODE_CLOCK seconds, and every lock succeeds.
#include <dlfcn.h>
#include <fcntl.h>

#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <ctime>

namespace {

template <class Function>
Function* original(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

}  // namespace

extern "C" {

int gethostname(char* name, std::size_t size) noexcept {
  std::snprintf(name, size, "other-node");
  return 0;
}

int clock_gettime(clockid_t clock, timespec* time) noexcept {
  const int status = original<int(clockid_t, timespec*)>("clock_gettime")(clock, time);
  const char* shift = std::getenv("OTHER_NODE_CLOCK");
  if (clock == CLOCK_REALTIME && shift) time->tv_sec += std::strtol(shift, nullptr, 10);
  return status;
}

int fcntl(int descriptor, int command, ...) {
  std::va_list rest;
  va_start(rest, command);
  void* argument = va_arg(rest, void*);
  va_end(rest);
  if (command == F_GETLK || command == F_OFD_GETLK) {
    static_cast<struct flock*>(argument)->l_type = F_UNLCK;
  } else if (command != F_SETLK && command != F_OFD_SETLK) {
    return original<int(int, int, void*)>("fcntl")(descriptor, command, argument);
  }
  return 0;
}
}
