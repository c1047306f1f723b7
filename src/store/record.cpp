#include "store/record.hpp"

#include <fmt/format.h>

#include "base/files.hpp"
#include "base/hash.hpp"
#include "ifsfit/base/version.hpp"

namespace ifsfit {
namespace {

constexpr int kRecordFormat = 1;
constexpr std::size_t kChecksumBytes = 16;

std::string heading(std::string_view kind) {
  return fmt::format("ifsfit {} {} ", kind, kRecordFormat);
}

}  // namespace

void write_record(const std::filesystem::path& path, std::string_view kind, const Bytes& content,
                  Durability durability) {
  std::string bytes = heading(kind) + version() + '\n' + content;
  bytes += Hash().add(bytes).hex();
  write_file(path, bytes, durability);
}

std::optional<Record> read_record(const std::filesystem::path& path, std::string_view kind) {
  const std::optional<std::string> file = read_if_there(path);
  if (!file) return {};
  const std::string& bytes = *file;
  const std::size_t end = bytes.size() - std::min(bytes.size(), kChecksumBytes);
  const std::string_view sealed(bytes.data(), end);
  if (bytes.substr(end) != Hash().add(sealed).hex()) {
    throw DamagedRecord(path, "it is damaged, by its checksum");
  }
  const std::string expected = heading(kind);
  const std::size_t line_end = sealed.find('\n');
  if (!sealed.starts_with(expected) || line_end == std::string_view::npos) {
    throw DamagedRecord(path, fmt::format("it is not a {} of format {}", kind, kRecordFormat));
  }
  return Record{bytes.substr(expected.size(), line_end - expected.size()),
                Bytes(sealed.substr(line_end + 1))};
}

void write_record_of_run(const std::filesystem::path& path, std::string_view kind,
                         const Bytes& content) {
  write_record(path, kind, path.filename().string() + content);
}

std::optional<Record> read_record_of_run(const std::filesystem::path& path, std::string_view kind,
                                         const std::string& id) {
  std::optional<Record> record = read_record(path, kind);
  if (!record) return {};
  if (!record->content.starts_with(id)) throw DamagedRecord(path, "it belongs to another run");
  record->content.erase(0, id.size());
  return record;
}

}  // namespace ifsfit
