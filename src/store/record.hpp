#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <stdexcept>

#include "base/files.hpp"
#include "ifsfit/base/archive.hpp"

namespace ifsfit {

/// Tells the user of something that does not end the work. Several threads may call it at once.
using Warn = std::function<void(const std::string&)>;

/// A file of work in progress. On disk: the line "ifsfit KIND FORMAT VERSION", the content, and a
/// checksum of both.
struct Record {
  std::string version;  ///< Of the ifsfit that wrote it.
  Bytes content;
};

/// The message names the file and the cause.
struct DamagedRecord : std::runtime_error {
  DamagedRecord(const std::filesystem::path& path, const std::string& cause)
      : std::runtime_error("cannot use " + path.string() + ": " + cause) {}
};

/// Atomic. Throws std::system_error.
void write_record(const std::filesystem::path& path, std::string_view kind, const Bytes& content,
                  Durability durability = Durability::kSynced);

/// There are three answers besides the record: nothing if the file is absent, DamagedRecord if it
/// was read and is wrong, and std::system_error if it could not be read.
std::optional<Record> read_record(const std::filesystem::path& path, std::string_view kind);

/// A run's record holds its id, which is the file's name, so that a copy under another run's name
/// is not taken for that run's. These add the id to the content, and take it off.
void write_record_of_run(const std::filesystem::path& path, std::string_view kind,
                         const Bytes& content);
std::optional<Record> read_record_of_run(const std::filesystem::path& path, std::string_view kind,
                                         const std::string& id);

/// As read_record, for content that `to_bytes` gave.
template <class Value>
std::optional<Value> read_value(const std::filesystem::path& path, std::string_view kind) {
  const std::optional<Record> record = read_record(path, kind);
  if (!record) return {};
  try {
    return from_bytes<Value>(record->content);
  } catch (const std::runtime_error& error) {
    throw DamagedRecord(path, error.what());
  }
}

}  // namespace ifsfit
