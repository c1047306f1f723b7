#pragma once

#include <filesystem>
#include <optional>
#include <stdexcept>

#include "base/files.hpp"
#include "ifsfit/base/archive.hpp"

namespace ifsfit {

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

/// Nothing if there is no such file. Throws DamagedRecord.
std::optional<Record> read_record(const std::filesystem::path& path, std::string_view kind);

/// The same, for content that `to_bytes` gave.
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
