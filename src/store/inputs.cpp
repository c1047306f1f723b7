#include "store/inputs.hpp"

#include "base/hash.hpp"
#include "base/text.hpp"
#include "store/results.hpp"

namespace ifsfit {
namespace {

constexpr const char* kInputs = "inputs";

}  // namespace

void add_input(const hdf5::Group& root, const Input& input) {
  const hdf5::Group all = root.has(kInputs) ? root.group(kInputs) : root.add_group(kInputs);
  const std::string key = Hash().add(input.role).add(input.name).add(input.bytes).hex();
  if (all.has(key)) return;
  const hdf5::Group group = all.add_group(key);
  group.set_attribute("role", input.role);
  group.set_attribute("name", valid_utf8(input.name));
  group.write("bytes",
              {reinterpret_cast<const std::uint8_t*>(input.bytes.data()), input.bytes.size()});
  if (!input.truth) return;
  const hdf5::Group truth = group.add_group("truth");
  write_maps(truth, *input.truth);
  truth.set_attribute("width", input.truth->canvas.width);
  truth.set_attribute("height", input.truth->canvas.height);
}

std::vector<InputEntry> list_inputs(const hdf5::Group& root) {
  if (!root.has(kInputs)) return {};
  const hdf5::Group all = root.group(kInputs);
  std::vector<InputEntry> entries;
  for (const std::string& key : all.names()) {
    std::map<std::string, SettingValue> facts = all.group(key).attributes();
    entries.push_back({key, to_string(facts["role"]), to_string(facts["name"])});
  }
  return entries;
}

Input read_input(const hdf5::Group& root, const InputEntry& entry) {
  const hdf5::Group group = root.group(kInputs).group(entry.key);
  Input input{entry.role, entry.name, group.bytes("bytes")};
  if (!group.has("truth")) return input;
  const hdf5::Group truth = group.group("truth");
  std::map<std::string, SettingValue> facts = truth.attributes();
  input.truth = read_maps(truth);
  input.truth->canvas = {static_cast<int>(std::get<std::int64_t>(facts["width"])),
                         static_cast<int>(std::get<std::int64_t>(facts["height"]))};
  return input;
}

}  // namespace ifsfit
