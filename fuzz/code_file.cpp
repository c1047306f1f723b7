// Text decoding, the telling of formats, and the readers of code.json and Fractint files.
#include "ifs/formats/code_text.hpp"
#include "ifs/formats/fractint.hpp"
#include "reading.hpp"

using namespace ifsfit;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  for (const auto& how : {std::pair{".txt", ""}, {".ifs", ""}, {".ifs", "two"}, {".json", ""}}) {
    try_reading(data, size, [&](std::string_view bytes, Notes& notes) {
      // What was read must be written so that it reads back the same.
      Code even = parse_code_bytes(bytes, how.first, how.second).code;
      for (Map& map : even.maps) map.probability = 1;
      if (parse_fractint(to_fractint(even, "code"), "", notes) != with_unit_probability(even))
        std::abort();
      return even;
    });
  }
  return 0;
}
