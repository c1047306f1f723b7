#include "runs/provenance.hpp"

#include <fmt/format.h>
#include <sys/utsname.h>

#include <array>
#include <ctime>
#include <fstream>
#include <set>

#include "base/hash.hpp"
#include "base/process_id.hpp"
#include "base/text.hpp"
#include "ifsfit/base/version.hpp"
#include "settings/stored_settings.hpp"

namespace ifsfit {
namespace {

constexpr const char* kProvenanceKind = "provenance";
constexpr const char* kProgramHash = "program_hash";

std::string processor_name() {
  std::ifstream info("/proc/cpuinfo");
  for (std::string line; std::getline(info, line);) {
    if (line.starts_with("model name"))
      return std::string(trimmed(line.substr(line.find(':') + 1)));
  }
  return "unknown";
}

std::string utc_now() {
  const std::time_t now = std::time(nullptr);
  std::tm parts{};
  std::array<char, 32> text{};
  return {text.data(), std::strftime(text.data(), text.size(), "%FT%TZ", gmtime_r(&now, &parts))};
}

std::map<std::string, std::string>& source_hashes() {
  static std::map<std::string, std::string> by_name;
  return by_name;
}

std::string hash_behind(const std::string& name) {
  if (source_hashes().contains(name)) return source_hashes().at(name);
  static const std::string of_program = [] {
    std::ifstream program("/proc/self/exe", std::ios::binary);
    if (!program) return std::string("unknown");
    Hash hash;
    for (std::array<char, 1 << 14> block{}; program.read(block.data(), block.size()).gcount() > 0;)
      hash.add({block.data(), static_cast<std::size_t>(program.gcount())});
    return hash.hex();
  }();
  return of_program;
}

}  // namespace

void note_users_source(const std::string& name, std::string_view source) {
  source_hashes()[name] = Hash().add(source).hex();
}

Provenance Provenance::of_launch(int ranks, int threads,
                                 const std::vector<std::string>& users_code) {
  utsname system{};
  uname(&system);
  Provenance own = of({{"created", utc_now()},
                       {"host", host_name()},
                       {"system", joined({system.sysname, system.release, system.machine}, " ")},
                       {"processor", processor_name()},
                       {"compiler", __VERSION__},
                       {"commit", commit()},
                       {"ranks", ranks},
                       {"threads", threads}});
  std::set<std::string> hashes;
  for (const std::string& name : users_code) hashes.insert(hash_behind(name));
  if (!hashes.empty()) own.facts.values[kProgramHash] = joined({hashes.begin(), hashes.end()}, " ");
  return own;
}

Provenance Provenance::of(const std::vector<NamedValue>& attributes) {
  Provenance provenance;
  for (const auto& [name, value] : attributes) provenance.facts.values[name] = value;
  return provenance;
}

std::optional<Provenance> Provenance::read(const std::filesystem::path& file) {
  const auto stored = read_value<StoredSettings>(file, kProvenanceKind);
  return stored ? std::optional(Provenance{stored->settings}) : std::nullopt;
}

void Provenance::write(const std::filesystem::path& file) const {
  write_record(file, kProvenanceKind, to_bytes(StoredSettings{facts}));
}

std::vector<NamedValue> Provenance::attributes() const {
  std::vector<NamedValue> values;
  for (const auto& [name, value] : facts.values) values.push_back({name, value});
  return values;
}

std::string Provenance::text(const std::string& name) const {
  return facts.has(name) ? to_string(facts.values.at(name)) : "";
}

Provenance Provenance::after(const Provenance& earlier, const Warn& warn) const {
  Provenance both = *this;
  const auto list = [&](const char* name, const std::string& before) {
    const bool is_listed = ("; " + before + ";").find("; " + text(name) + ";") != std::string::npos;
    both.facts.values[name] = is_listed ? before : before + "; " + text(name);
  };
  list("commit", earlier.facts.has("commit") ? earlier.text("commit") : "unknown");
  const std::string own = text(kProgramHash), before = earlier.text(kProgramHash);
  if (own.empty() || before.empty() || own == before) return both;
  list(kProgramHash, before);
  warn(fmt::format(
      "the script or program that registers your method has changed since work began in this "
      "folder: its hash is {}, and was {}. The earlier work is kept; if the method itself has "
      "changed, begin a new folder",
      own, before));
  return both;
}

}  // namespace ifsfit
