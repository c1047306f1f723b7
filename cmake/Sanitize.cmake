# Unoptimised code compiles fastest, and precompiled headers save most of the rest.
set(standard_headers <algorithm> <cmath> <filesystem> <functional> <map> <memory> <optional> <span>
                     <string> <variant> <vector>)
target_precompile_headers(ifsfit_library PRIVATE ${standard_headers} <fmt/core.h>)
if(TARGET unit_tests)
  target_precompile_headers(unit_tests PRIVATE ${standard_headers}
                            "${PROJECT_SOURCE_DIR}/tests/support/catch.hpp")
endif()

# The tests spend their time in these, which would be many times slower unoptimised.
file(GLOB hot_sources src/render/*.cpp src/base/random.cpp src/ifs/chaos_game.cpp
     src/search/collage/*/*kernels.cpp src/search/collage/scene/bitmap.cpp
     src/search/collage/polish/edge_fit.cpp)
set_source_files_properties(${hot_sources} TARGET_DIRECTORY ifsfit_library PROPERTIES
                            COMPILE_OPTIONS -O1 SKIP_PRECOMPILE_HEADERS ON)
