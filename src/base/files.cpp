#include "base/files.hpp"

#include <dirent.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <memory>
#include <system_error>
#include <thread>
#include <utility>

#include "base/process_id.hpp"
#include "ifsfit/base/error.hpp"

namespace ifsfit {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kPendingPrefix = ".ifsfit-", kPendingSuffix = ".tmp";

class Descriptor {
 public:
  Descriptor(const fs::path& path, int flags)
      : number_(::open(path.c_str(), flags | O_CLOEXEC, 0666)) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() {
    if (number_ >= 0) ::close(number_);
  }

  int number() const { return number_; }
  /// NFS may report a failed write only here.
  int close() { return ::close(std::exchange(number_, -1)); }

 private:
  int number_;
};

/// The errno of a call that returned `status`, or 0.
int error_after(long status) { return status < 0 ? errno : 0; }

bool means_absent(int error) { return error == ENOENT || error == ENOTDIR; }

/// Calls `operation`, which returns an errno or 0, until its error is not one that may pass. The
/// pauses outlast a stale handle or a lost packet. A longer outage is for the user to hear of.
template <class Operation>
int with_retries(const Operation& operation) {
  int error = operation();
  for (const int milliseconds : {2, 20, 200}) {
    if (!may_pass(error)) break;
    std::this_thread::sleep_for(std::chrono::milliseconds(milliseconds));
    error = operation();
  }
  return error;
}

void require_success(int error, const char* verb, const fs::path& path) {
  if (error == 0) return;
  throw std::system_error(error, std::generic_category(),
                          fmt::format("cannot {} {}", verb, path.string()));
}

/// As require_success, but an error that stays until the user mends it is bad input.
void require_success_on_input(int error, const char* verb, const fs::path& path) {
  if (error == 0 || may_pass(error)) return require_success(error, verb, path);
  throw InputError(
      fmt::format("cannot {} {}: {}", verb, path.string(), std::generic_category().message(error)));
}

fs::path folder_of(const fs::path& path) {
  return path.has_parent_path() ? path.parent_path() : ".";
}

/// Returns EFBIG for a file of over `max_bytes`.
int read_whole(const fs::path& path, std::size_t max_bytes, std::string& content) {
  content.clear();
  const Descriptor file(path, O_RDONLY);
  if (file.number() < 0) return errno;
  if (struct stat status{}; ::fstat(file.number(), &status) == 0 && S_ISREG(status.st_mode) &&
                            std::cmp_greater(status.st_size, max_bytes))
    return EFBIG;
  std::vector<char> chunk(1 << 16);
  while (const ssize_t count = ::read(file.number(), chunk.data(), chunk.size())) {
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) return errno;
    content.append(chunk.data(), count);
    if (content.size() > max_bytes) return EFBIG;  // a pipe has no size beforehand
  }
  return 0;
}

int write_whole(const fs::path& path, int flags, std::string_view content, Durability durability) {
  Descriptor file(path, O_WRONLY | O_CREAT | flags);
  if (file.number() < 0) return errno;
  while (!content.empty()) {
    const ssize_t count = ::write(file.number(), content.data(), content.size());
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) return errno;
    content.remove_prefix(count);
  }
  if (durability == Durability::kSynced && ::fsync(file.number()) != 0) return errno;
  return error_after(file.close());
}

int list_folder(const fs::path& folder, std::vector<FolderEntry>& entries) {
  entries.clear();
  const std::unique_ptr<DIR, int (*)(DIR*)> listing(::opendir(folder.c_str()), ::closedir);
  if (!listing) return errno;
  while (true) {
    errno = 0;
    const dirent* entry = ::readdir(listing.get());
    if (!entry) return errno;
    const std::string name = entry->d_name;
    if (name != "." && name != "..") entries.push_back({name, entry->d_type == DT_REG});
  }
}

/// Some file systems cannot sync a folder; its files are whole either way.
void sync_folder_of(const fs::path& path) {
  ::fsync(Descriptor(folder_of(path), O_RDONLY).number());
}

int make_folders(const fs::path& folder) {
  const auto make = [&] { return error_after(::mkdir(folder.c_str(), 0777)); };
  int error = with_retries(make);
  if (error == ENOENT && folder.has_relative_path() && folder.has_parent_path()) {
    if (const int parents = make_folders(folder.parent_path())) return parents;
    error = with_retries(make);
  }
  if (error == 0 || may_pass(error)) return error;
  return is_folder(folder) ? 0 : error == EEXIST ? ENOTDIR : error;
}

int try_access(const fs::path& path, int mode) {
  return with_retries([&] { return error_after(::access(path.c_str(), mode)); });
}

int unlink_file(const fs::path& path) {
  const int error = with_retries([&] { return error_after(::unlink(path.c_str())); });
  return means_absent(error) ? 0 : error;
}

}  // namespace

bool may_pass(int error) {
  constexpr std::array kLasting{0,     ENOENT,       ENOTDIR, EISDIR, EEXIST, ENOTEMPTY,
                                ELOOP, EACCES,       EPERM,   EROFS,  ENOSPC, EDQUOT,
                                EFBIG, ENAMETOOLONG, EINVAL,  EXDEV,  ENXIO};
  return std::ranges::count(kLasting, error) == 0;
}

std::string read_file(const fs::path& path, std::size_t max_bytes) {
  std::string content;
  const int error = with_retries([&] { return read_whole(path, max_bytes, content); });
  if (error == EFBIG) {
    throw InputError(fmt::format("cannot read {}: it is over the limit of {} MiB", path.string(),
                                 max_bytes >> 20));
  }
  require_success_on_input(error, "read", path);
  return content;
}

std::optional<std::string> read_if_there(const fs::path& path) {
  std::string content;
  const int error = with_retries([&] { return read_whole(path, SIZE_MAX, content); });
  if (means_absent(error)) return {};
  require_success(error, "read", path);
  return content;
}

std::optional<FileStatus> status_of(const fs::path& path) {
  struct stat status {};
  const int error = with_retries([&] { return error_after(::stat(path.c_str(), &status)); });
  if (means_absent(error) || error == ENAMETOOLONG || error == ELOOP) return {};
  require_success(error, "look at", path);
  return FileStatus{S_ISDIR(status.st_mode), S_ISREG(status.st_mode),
                    static_cast<std::uint64_t>(status.st_size), status.st_ino};
}

std::vector<FolderEntry> entries_of(const fs::path& folder) {
  std::vector<FolderEntry> entries;
  const int error = with_retries([&] { return list_folder(folder, entries); });
  if (!means_absent(error)) require_success(error, "list", folder);
  return entries;
}

std::vector<std::string> names_in(const fs::path& folder) {
  std::vector<std::string> names;
  for (FolderEntry& entry : entries_of(folder)) {
    if (!entry.name.starts_with('.')) names.push_back(std::move(entry.name));
  }
  return names;
}

// The name tells who may still be writing the file.
PendingFile::PendingFile(fs::path path, const fs::path& scratch) : path_(std::move(path)) {
  static std::atomic<std::uint64_t> files_of_process = 0;
  temporary_ = (scratch.empty() ? folder_of(path_) : scratch) /
               fmt::format("{}{}-{}{}", kPendingPrefix, ProcessId::own().text(), files_of_process++,
                           kPendingSuffix);
}

PendingFile::~PendingFile() {
  if (!temporary_.empty()) discard_file(temporary_);
}

void PendingFile::begin_syncing() const {
  ::sync_file_range(Descriptor(temporary_, O_WRONLY).number(), 0, 0, SYNC_FILE_RANGE_WRITE);
}

void PendingFile::commit(Durability durability) {
  const bool syncs = durability == Durability::kSynced;
  if (syncs) {
    // This is not tried again: after a failed fsync the data may be lost, and the next succeeds.
    const Descriptor file(temporary_, O_WRONLY);
    require_success(file.number() < 0 ? errno : error_after(::fsync(file.number())), "write",
                    path_);
  }
  require_success(
      with_retries([&] { return error_after(::rename(temporary_.c_str(), path_.c_str())); }),
      "write", path_);
  temporary_.clear();
  if (syncs) sync_folder_of(path_);
}

void write_file(const fs::path& path, std::string_view content, Durability durability) {
  PendingFile pending(path);
  const int error =
      with_retries([&] { return write_whole(pending.temporary(), O_TRUNC, content, durability); });
  require_success(error, "write", path);
  pending.commit(Durability::kCached);
  if (durability == Durability::kSynced) sync_folder_of(path);
}

void write_in_place(const fs::path& path, std::string_view content) {
  require_success(with_retries([&] { return write_whole(path, 0, content, Durability::kCached); }),
                  "write", path);
}

bool move_file(const fs::path& from, const fs::path& to) {
  const int error = with_retries([&] { return error_after(::rename(from.c_str(), to.c_str())); });
  if (error == ENOENT) return false;
  require_success(error, "move", from);
  return true;
}

void remove_file(const fs::path& path) { require_success(unlink_file(path), "delete", path); }

void discard_file(const fs::path& path) { unlink_file(path); }

void create_folder(const fs::path& folder) {
  require_success(make_folders(folder), "create the folder", folder);
}

void remove_pending_files(const fs::path& folder, bool alone) {
  constexpr std::chrono::hours kAbandoned(24);  // far more than nodes' clocks differ
  const auto is_abandoned = [&](const fs::path& path) {
    std::error_code unknown;
    const fs::file_time_type written = fs::last_write_time(path, unknown);
    return !unknown && written < fs::file_time_type::clock::now() - kAbandoned;
  };
  for (const auto& [name, is_plain_file] : entries_of(folder)) {
    if (!name.starts_with(kPendingPrefix) || !name.ends_with(kPendingSuffix)) continue;
    const std::optional<ProcessId> writer = ProcessId::parse(name.substr(kPendingPrefix.size()));
    const std::optional<bool> alive = writer ? writer->is_alive() : std::nullopt;
    if (alive ? !*alive : alone && is_abandoned(folder / name)) discard_file(folder / name);
  }
}

void require_writable(const fs::path& path, bool overwrite) {
  require_success_on_input(try_access(folder_of(path) / ".", W_OK), "write", path);
  const std::optional<FileStatus> status = status_of(path);
  if (status && !status->is_regular)
    throw InputError(fmt::format("cannot write {}: it is not a regular file", path.string()));
  if (status && !overwrite)
    throw InputError(fmt::format("{} already exists; --overwrite replaces it", path.string()));
}

void prepare_folder(const fs::path& folder) {
  const int error = make_folders(folder);
  require_success_on_input(error != 0 ? error : try_access(folder, W_OK | X_OK),
                           "write to the folder", folder);
}

ScratchFolder::ScratchFolder() {
  std::string name = std::filesystem::temp_directory_path() / "ifsfit-XXXXXX";
  if (::mkdtemp(name.data()) == nullptr)
    throw std::system_error(errno, std::generic_category(), "cannot create " + name);
  path_ = name;
}

ScratchFolder::~ScratchFolder() {
  std::error_code left_behind;
  std::filesystem::remove_all(path_, left_behind);
}

}  // namespace ifsfit
