// The reader of flam3's and Apophysis's XML.
#include "ifs/formats/flam3.hpp"
#include "reading.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return try_reading(data, size, [](std::string_view text, ifsfit::Notes& notes) {
    return ifsfit::parse_flame(text, "", notes);
  });
}
