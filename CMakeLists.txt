cmake_minimum_required(VERSION 3.22)
# The Python packages read their version from the same file.
file(STRINGS version.txt version)
set_property(DIRECTORY PROPERTY CMAKE_CONFIGURE_DEPENDS version.txt)
# C is enabled because FindHDF5 probes the library with it.
project(ifsfit VERSION ${version} LANGUAGES C CXX)

option(IFSFIT_BUILD_TESTS "Build the tests (needs Catch2 and pytest)" OFF)
option(IFSFIT_BUILD_BENCHMARKS "Build the benchmarks (needs Google Benchmark)" OFF)
option(IFSFIT_BUILD_FUZZERS "Build the fuzz targets and nothing else (needs Clang)" OFF)
option(IFSFIT_UNITY_BUILD "Compile related sources as one, which is faster from cold" ON)
option(IFSFIT_SANITIZE "Check memory use and undefined behaviour at run time" OFF)
option(IFSFIT_WARNINGS_AS_ERRORS "Stop the build at a compiler warning" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

find_program(IFSFIT_CCACHE ccache DOC "Speeds up repeated builds; OFF goes without")
if(IFSFIT_CCACHE AND NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER "${IFSFIT_CCACHE}")
endif()

include(GNUInstallDirs)
include(cmake/Unity.cmake)
include(cmake/Dependencies.cmake)
# These are all headers, so the users of the installed library do not need them.
# Eigen 5 would refuse a request for version 3.3, so the version is checked afterwards.
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.3)
  message(FATAL_ERROR "ifsfit needs Eigen 3.3 or later, but found ${Eigen3_VERSION}")
endif()
find_package(nlohmann_json 3 REQUIRED)
find_package(CLI11 2 REQUIRED)
set(IFSFIT_HEADER_LIBRARIES Eigen3::Eigen nlohmann_json::nlohmann_json CLI11::CLI11)

# A fused multiply-add rounds differently, and only some processors have one.
add_compile_options(-ffp-contract=off -fno-math-errno -Wall -Wextra -Wshadow
                    -Wno-missing-field-initializers)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  add_compile_options(-Wno-restrict)  # GCC 12 gives it wrongly for "text" + std::string
endif()
if(IFSFIT_WARNINGS_AS_ERRORS)
  add_compile_options(-Werror)
endif()
if(IFSFIT_SANITIZE)
  set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  add_compile_options(${sanitizers} -g1 -D_GLIBCXX_ASSERTIONS)
  add_link_options(${sanitizers})
endif()
if(IFSFIT_BUILD_FUZZERS)
  add_subdirectory(fuzz)
  return()
endif()

add_subdirectory(src)
if(IFSFIT_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(IFSFIT_BUILD_BENCHMARKS)
  add_subdirectory(bench)
endif()
include(cmake/Install.cmake)
