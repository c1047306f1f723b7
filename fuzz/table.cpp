// Tables in lines of cells and in brackets, whatever the text looks like.
#include "ifs/formats/table.hpp"

#include "reading.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  for (const auto parse : {ifsfit::parse_delimited, ifsfit::parse_bracketed}) {
    try_reading(data, size, [&](std::string_view text, ifsfit::Notes& notes) {
      return code_of_table(parse(text, notes), notes);
    });
  }
  return 0;
}
