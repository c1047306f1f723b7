// Loaded with LD_PRELOAD, this fails one file operation with EIO: number FAILING_FILES_NUMBER of
// those on paths under FAILING_FILES_UNDER. All threads and ranks count together, in the file
// FAILING_FILES_TALLY, which must hold a page of zeros. With FAILING_FILES_FOR_GOOD, that operation
// on that path goes on failing, so that trying again does not help.
#undef _FORTIFY_SOURCE
#include <dirent.h>
#include <dlfcn.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <string>

namespace {

struct Tally {
  std::atomic<long> operations;
  std::atomic<long> has_failed;
  std::array<char, 4000> failed;  // the operation and its path
};

Tally& tally() {
  static Tally& shared = [] {
    const long file = syscall(SYS_openat, AT_FDCWD, std::getenv("FAILING_FILES_TALLY"), O_RDWR);
    void* page =
        mmap(nullptr, sizeof(Tally), PROT_READ | PROT_WRITE, MAP_SHARED, static_cast<int>(file), 0);
    syscall(SYS_close, file);
    return std::ref(*static_cast<Tally*>(page));
  }();
  return shared;
}

bool fails(const char* operation, const std::string& path) {
  if (!path.starts_with(std::getenv("FAILING_FILES_UNDER"))) return false;
  const std::string call = operation + (" " + path);
  Tally& all = tally();
  if (++all.operations == std::strtol(std::getenv("FAILING_FILES_NUMBER"), nullptr, 10)) {
    call.copy(all.failed.data(), all.failed.size() - 1);
    all.has_failed = 1;
  } else if (!std::getenv("FAILING_FILES_FOR_GOOD") || all.has_failed == 0 ||
             call != all.failed.data()) {
    return false;
  }
  errno = EIO;
  return true;
}

bool fails(const char* operation, int descriptor) {
  const int earlier_error = errno;
  std::array<char, 4096> path{};
  const std::string link = "/proc/self/fd/" + std::to_string(descriptor);
  const bool is_open = readlink(link.c_str(), path.data(), path.size() - 1) > 0;
  errno = earlier_error;
  return is_open && fails(operation, path.data());
}

/// Calls the C library's function of that name, unless the operation on `file` is to fail.
template <class Result, class File, class... Rest>
Result unless_failing(const char* name, File file, Rest... rest) {
  if (fails(name, file)) return -1;
  return reinterpret_cast<Result (*)(File, Rest...)>(dlsym(RTLD_NEXT, name))(file, rest...);
}

int open_unless_failing(const char* path, int flags, std::va_list rest) {
  return unless_failing<int>("open64", path, flags, (flags & O_CREAT) ? va_arg(rest, mode_t) : 0);
}

}  // namespace

extern "C" {

int open(const char* path, int flags, ...) {
  std::va_list rest;
  va_start(rest, flags);
  const int file = open_unless_failing(path, flags, rest);
  va_end(rest);
  return file;
}
int open64(const char* path, int flags, ...) __attribute__((alias("open")));

ssize_t read(int file, void* to, std::size_t size) {
  return unless_failing<ssize_t>("read", file, to, size);
}
ssize_t write(int file, const void* from, std::size_t size) {
  return unless_failing<ssize_t>("write", file, from, size);
}
ssize_t pread(int file, void* to, std::size_t size, off_t at) {
  return unless_failing<ssize_t>("pread", file, to, size, at);
}
ssize_t pread64(int file, void* to, std::size_t size, off_t at) __attribute__((alias("pread")));
ssize_t pwrite(int file, const void* from, std::size_t size, off_t at) {
  return unless_failing<ssize_t>("pwrite", file, from, size, at);
}
ssize_t pwrite64(int file, const void* from, std::size_t size, off_t at)
    __attribute__((alias("pwrite")));

int fsync(int file) { return unless_failing<int>("fsync", file); }
int ftruncate(int file, off_t size) noexcept {
  return unless_failing<int>("ftruncate", file, size);
}
int ftruncate64(int file, off_t size) noexcept __attribute__((alias("ftruncate")));
int stat(const char* path, struct stat* to) noexcept {
  return unless_failing<int>("stat", path, to);
}
int lstat(const char* path, struct stat* to) noexcept {
  return unless_failing<int>("lstat", path, to);
}
int access(const char* path, int mode) noexcept {
  return unless_failing<int>("access", path, mode);
}
int mkdir(const char* path, mode_t mode) noexcept {
  return unless_failing<int>("mkdir", path, mode);
}
int unlink(const char* path) noexcept { return unless_failing<int>("unlink", path); }
int rename(const char* from, const char* to) noexcept {
  return unless_failing<int>("rename", from, to);
}

/// As on Linux, the descriptor is closed even if that fails.
int close(int file) {
  const bool failing = fails("close", file);
  const auto status = static_cast<int>(syscall(SYS_close, file));
  if (failing) errno = EIO;
  return failing ? -1 : status;
}

DIR* opendir(const char* path) {
  if (fails("opendir", path)) return nullptr;
  return reinterpret_cast<DIR* (*)(const char*)>(dlsym(RTLD_NEXT, "opendir"))(path);
}
dirent* readdir(DIR* listing) {
  if (fails("readdir", dirfd(listing))) return nullptr;
  return reinterpret_cast<dirent* (*)(DIR*)>(dlsym(RTLD_NEXT, "readdir"))(listing);
}
}
