#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace ifsfit {

/// Throws InputError if the file is missing, unreadable or larger than `max_bytes`.
std::string read_file(const std::filesystem::path& path, std::size_t max_bytes);

/// Whether a written file is on the disk, or may still be lost or spoilt in a crash of its node.
enum class Durability { kSynced, kCached };

/// A file that appears under its name whole or not at all: write to `temporary()`, then `commit`.
class PendingFile {
 public:
  explicit PendingFile(std::filesystem::path path);
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;
  ~PendingFile();

  const std::filesystem::path& temporary() const { return temporary_; }
  /// Starts writing what the temporary file has so far to the disk, so that `commit` waits less.
  void begin_syncing() const;
  /// Renames the temporary file.
  void commit(Durability durability = Durability::kSynced);

 private:
  std::filesystem::path path_;
  std::filesystem::path temporary_;
};

/// Replaces the file atomically. Throws std::system_error, and leaves the old file, on failure.
void write_file(const std::filesystem::path& path, std::string_view content,
                Durability durability = Durability::kSynced);

/// Deletes the temporary files of writers that are known to have died, which are this machine's.
/// If no other job seems to be at work, as `alone` says, others' go too once they are a day old.
void remove_pending_files(const std::filesystem::path& folder, bool alone);

/// The names in a folder, unordered and without hidden ones. A missing folder has none.
std::vector<std::string> names_in(const std::filesystem::path& folder);

/// Throws InputError unless `path` can be written, and is new or may be overwritten.
void require_writable(const std::filesystem::path& path, bool overwrite);

/// Creates the folder if need be. Throws InputError if files cannot be written there.
void prepare_folder(const std::filesystem::path& folder);

}  // namespace ifsfit
