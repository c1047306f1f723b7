#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// A shared file system fails now and then, so an operation whose error may pass is tried again. If
// it still fails, it throws std::system_error with the path and the cause. An error is never taken
// to mean that a file is absent, or a folder empty.

namespace ifsfit {

/// Whether trying again may help after this errno, as after ESTALE or EIO.
bool may_pass(int error);

/// For a file that the user has named. Throws InputError if it is missing, forbidden or larger than
/// `max_bytes`.
std::string read_file(const std::filesystem::path& path, std::size_t max_bytes);
/// Nothing if there is no such file.
std::optional<std::string> read_if_there(const std::filesystem::path& path);

struct FileStatus {
  bool is_folder = false;
  bool is_regular = false;
  std::uint64_t bytes = 0;
  std::uint64_t inode = 0;
};

/// Of what the path leads to. Nothing if there is no such file.
std::optional<FileStatus> status_of(const std::filesystem::path& path);
inline bool is_there(const std::filesystem::path& path) { return status_of(path).has_value(); }
inline bool is_folder(const std::filesystem::path& path) {
  return status_of(path).value_or(FileStatus()).is_folder;
}

struct FolderEntry {
  std::string name;
  bool is_plain_file = false;  ///< False where the listing does not tell.
};

/// Unordered, with hidden ones. A missing folder has none.
std::vector<FolderEntry> entries_of(const std::filesystem::path& folder);
/// The same without hidden ones.
std::vector<std::string> names_in(const std::filesystem::path& folder);

/// Whether a written file is on the disk, or may still be lost or spoilt in a crash of its node.
enum class Durability { kSynced, kCached };

/// A file that appears under its name whole or not at all: write to `temporary()`, then `commit`.
class PendingFile {
 public:
  /// The temporary file lies beside `path`, or in `scratch`, which must be on its file system.
  explicit PendingFile(std::filesystem::path path, const std::filesystem::path& scratch = {});
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;
  ~PendingFile();

  const std::filesystem::path& path() const { return path_; }
  const std::filesystem::path& temporary() const { return temporary_; }
  /// Starts writing what the temporary file has so far to the disk, so that `commit` waits less.
  void begin_syncing() const;
  /// Renames the temporary file.
  void commit(Durability durability = Durability::kSynced);

 private:
  std::filesystem::path path_;
  std::filesystem::path temporary_;
};

/// A new folder among the system's temporary files, deleted with all that it holds.
class ScratchFolder {
 public:
  ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

/// Replaces the file atomically. On failure the old file stays.
void write_file(const std::filesystem::path& path, std::string_view content,
                Durability durability = Durability::kSynced);
/// Writes over the start of the file, which is created if need be. It is cheaper than `write_file`,
/// and suits a short text that always has the same length.
void write_in_place(const std::filesystem::path& path, std::string_view content);

/// Returns false if there is no file `from`.
bool move_file(const std::filesystem::path& from, const std::filesystem::path& to);
/// Does nothing if there is no such file.
void remove_file(const std::filesystem::path& path);
/// The same for a file that does no harm if it stays. Never throws.
void discard_file(const std::filesystem::path& path);
/// With its parents. Does nothing if it is there.
void create_folder(const std::filesystem::path& folder);

/// Deletes the temporary files of writers that are known to have died, which are this machine's.
/// If no other job seems to be at work, as `alone` says, others' go too once they are a day old.
void remove_pending_files(const std::filesystem::path& folder, bool alone);

/// Throws InputError unless `path` can be written, and is new or may be overwritten.
void require_writable(const std::filesystem::path& path, bool overwrite);

/// Creates the folder if need be. Throws InputError if files cannot be written there.
void prepare_folder(const std::filesystem::path& folder);

}  // namespace ifsfit
