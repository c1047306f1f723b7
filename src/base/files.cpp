#include "base/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <system_error>
#include <vector>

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

 private:
  int number_;
};

std::string last_error() { return std::generic_category().message(errno); }

[[noreturn]] void fail_to_write(const fs::path& path) {
  const int cause = errno;
  throw std::system_error(cause, std::generic_category(), "cannot write " + path.string());
}

fs::path folder_of(const fs::path& path) {
  return path.has_parent_path() ? path.parent_path() : ".";
}

}  // namespace

std::string read_file(const fs::path& path, std::size_t max_bytes) {
  const auto refuse = [&](const std::string& cause) {
    return InputError(fmt::format("cannot read {}: {}", path.string(), cause));
  };
  const std::string too_large = fmt::format("it is over the limit of {} MiB", max_bytes >> 20);
  std::error_code no_size;
  if (fs::file_size(path, no_size) > max_bytes && !no_size) throw refuse(too_large);
  const Descriptor file(path, O_RDONLY);
  if (file.number() < 0) throw refuse(last_error());

  std::string content;
  std::vector<char> chunk(1 << 16);
  while (const ssize_t count = ::read(file.number(), chunk.data(), chunk.size())) {
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) throw refuse(last_error());
    content.append(chunk.data(), count);
    if (content.size() > max_bytes) throw refuse(too_large);  // a pipe has no size beforehand
  }
  return content;
}

// The name tells who may still be writing the file.
PendingFile::PendingFile(fs::path path) : path_(std::move(path)) {
  static std::atomic<std::uint64_t> files_of_process = 0;
  temporary_ = folder_of(path_) / fmt::format("{}{}-{}{}", kPendingPrefix, ProcessId::own().text(),
                                              files_of_process++, kPendingSuffix);
}

PendingFile::~PendingFile() {
  if (!temporary_.empty()) ::unlink(temporary_.c_str());
}

void PendingFile::begin_syncing() const {
  ::sync_file_range(Descriptor(temporary_, O_WRONLY).number(), 0, 0, SYNC_FILE_RANGE_WRITE);
}

void PendingFile::commit(Durability durability) {
  const bool syncs = durability == Durability::kSynced;
  const Descriptor file(temporary_, O_WRONLY);
  if (file.number() < 0 || (syncs && ::fsync(file.number()) != 0) ||
      ::rename(temporary_.c_str(), path_.c_str()) != 0) {
    fail_to_write(path_);
  }
  temporary_.clear();
  // Some file systems cannot sync a folder; the file is whole either way.
  if (syncs) ::fsync(Descriptor(folder_of(path_), O_RDONLY).number());
}

void write_file(const fs::path& path, std::string_view content, Durability durability) {
  PendingFile pending(path);
  const Descriptor file(pending.temporary(), O_WRONLY | O_CREAT | O_EXCL);
  if (file.number() < 0) fail_to_write(path);
  while (!content.empty()) {
    const ssize_t count = ::write(file.number(), content.data(), content.size());
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) fail_to_write(path);
    content.remove_prefix(count);
  }
  pending.commit(durability);
}

void remove_pending_files(const fs::path& folder, bool alone) {
  constexpr std::chrono::hours kAbandoned(24);  // far more than nodes' clocks differ
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    const std::string name = entry.path().filename();
    if (!name.starts_with(kPendingPrefix) || !name.ends_with(kPendingSuffix)) continue;
    const std::optional<ProcessId> writer = ProcessId::parse(name.substr(kPendingPrefix.size()));
    const std::optional<bool> alive = writer ? writer->is_alive() : std::nullopt;
    const bool old = entry.last_write_time(ignored) < fs::file_time_type::clock::now() - kAbandoned;
    if (alive ? !*alive : alone && old) fs::remove(entry, ignored);
  }
}

std::vector<std::string> names_in(const fs::path& folder) {
  std::vector<std::string> names;
  std::error_code missing;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, missing)) {
    std::string name = entry.path().filename();
    if (!name.starts_with('.')) names.push_back(std::move(name));
  }
  return names;
}

void require_writable(const fs::path& path, bool overwrite) {
  std::error_code unknown;
  const fs::file_status status = fs::status(path, unknown);
  if (fs::exists(status) && !fs::is_regular_file(status)) {
    throw InputError(fmt::format("cannot write {}: it is not a regular file", path.string()));
  }
  if (fs::exists(status) && !overwrite) {
    throw InputError(fmt::format("{} already exists; --overwrite replaces it", path.string()));
  }
  if (::access((folder_of(path) / ".").c_str(), W_OK) != 0) {
    throw InputError(fmt::format("cannot write {}: {}", path.string(), last_error()));
  }
}

void prepare_folder(const fs::path& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (error || ::access(folder.c_str(), W_OK | X_OK) != 0) {
    throw InputError(fmt::format("cannot write to the folder {}: {}", folder.string(),
                                 error ? error.message() : last_error()));
  }
}

}  // namespace ifsfit
