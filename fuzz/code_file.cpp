// Text decoding, and the readers of code.json, Fractint files and tables.
#include <cstdlib>

#include "base/text.hpp"
#include "ifs/formats/code_csv.hpp"
#include "ifs/formats/code_json.hpp"
#include "ifs/formats/fractint.hpp"
#include "ifs/formats/rows.hpp"
#include "ifsfit/base/error.hpp"

namespace {

using namespace ifsfit;

template <class Parse>
std::optional<Code> unless_refused(const Parse& parse) {
  try {
    return parse();
  } catch (const InputError&) {
    return {};
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::string text;
  try {
    text = decode_text({reinterpret_cast<const char*>(data), size});
  } catch (const InputError&) {
    return 0;
  }
  has_entries(text);
  has_semicolon_rows(text);
  for (const auto& code : {unless_refused([&] { return parse_code_json(text); }),
                           unless_refused([&] { return parse_code_csv(text); }),
                           unless_refused([&] { return parse_fractint(text); }),
                           unless_refused([&] { return parse_fractint(text, "two"); })}) {
    if (!code || code->maps.empty()) continue;
    // What was read must be written so that it reads back the same.
    Code even = *code;
    for (Map& map : even.maps) map.probability = 1;
    if (parse_fractint(to_fractint(even, "code")) != with_unit_probability(even)) std::abort();
  }
  return 0;
}
