// NumPy's arrays, as codes and as pictures.
#include "ifs/formats/table.hpp"
#include "image/formats/formats.hpp"
#include "reading.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try_reading(data, size, [](std::string_view bytes, ifsfit::Notes& /*notes*/) {
    const ifsfit::Picture picture = ifsfit::decode_npy(bytes);
    if (picture.pixels.size() != picture.size.area()) std::abort();
    return ifsfit::Code();
  });
  return try_reading(data, size, [](std::string_view bytes, ifsfit::Notes& notes) {
    return code_of_table(ifsfit::parse_npy_table(bytes), notes);
  });
}
