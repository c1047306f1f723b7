if(CMAKE_VERSION VERSION_LESS 3.18)
  message(FATAL_ERROR "ifsfit needs CMake 3.18 or later, but found ${CMAKE_VERSION}: "
                      "load a newer CMake module.")
endif()
cmake_minimum_required(VERSION 3.18...3.25)
# The Python packages read their version from the same file.
file(STRINGS version.txt version)
set_property(DIRECTORY PROPERTY CMAKE_CONFIGURE_DEPENDS version.txt)
# C is enabled because FindHDF5 probes the library with it.
project(ifsfit VERSION ${version} LANGUAGES C CXX)

set(least_GNU 11)
set(least_Clang 14)
if(CMAKE_CXX_COMPILER_VERSION VERSION_LESS "${least_${CMAKE_CXX_COMPILER_ID}}")
  message(FATAL_ERROR "ifsfit needs GCC ${least_GNU} or Clang ${least_Clang} or later, but "
          "${CMAKE_CXX_COMPILER} is version ${CMAKE_CXX_COMPILER_VERSION}: load a newer compiler "
          "module, set CXX=g++, and configure again in a new build folder.")
endif()

set(IFSFIT_SOURCES "" CACHE PATH "A folder with the small libraries' sources, instead of downloads")
option(IFSFIT_BUILD_TESTS "Build the tests (needs Catch2 and pytest)" OFF)
option(IFSFIT_BUILD_BENCHMARKS "Build the benchmarks (needs Google Benchmark)" OFF)
set(IFSFIT_BUILD_PYTHON AUTO CACHE STRING "Build the Python module: ON, OFF, or AUTO if possible")
option(IFSFIT_BUILD_FUZZERS "Build the fuzz targets and nothing else (needs Clang)" OFF)
option(IFSFIT_UNITY_BUILD "Compile related sources as one, which is faster from cold" ON)
option(IFSFIT_SANITIZE "Check memory use and undefined behaviour at run time" OFF)
option(IFSFIT_SANITIZE_THREADS "Check for data races at run time" OFF)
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
find_path(EIGEN_INCLUDE_DIR Eigen/Core PATH_SUFFIXES eigen3
          HINTS "${Eigen3_DIR}/../../../include" ${ifsfit_include_hints})
# Eigen 5 has its version elsewhere.
ifsfit_header_version(eigen_version "${EIGEN_INCLUDE_DIR}/Eigen/src/Core/util/Macros.h"
                      EIGEN_WORLD_VERSION EIGEN_MAJOR_VERSION)
if(NOT EIGEN_INCLUDE_DIR OR (eigen_version AND eigen_version VERSION_LESS 3.3))
  ifsfit_refuse("Eigen 3.3 or later" "${eigen_version}" "load such an Eigen module")
endif()
add_library(ifsfit::Eigen INTERFACE IMPORTED)
target_include_directories(ifsfit::Eigen INTERFACE "${EIGEN_INCLUDE_DIR}")
include(cmake/SmallLibraries.cmake)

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
if(IFSFIT_SANITIZE_THREADS)
  add_compile_options(-fsanitize=thread -g1)
  add_link_options(-fsanitize=thread)
endif()
if(IFSFIT_BUILD_FUZZERS)
  add_subdirectory(fuzz)
  return()
endif()

add_subdirectory(src)
if(IFSFIT_BUILD_PYTHON AND NOT IFSFIT_SANITIZE AND NOT IFSFIT_SANITIZE_THREADS)
  add_subdirectory(python)
endif()
if(IFSFIT_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(IFSFIT_BUILD_BENCHMARKS)
  add_subdirectory(bench)
endif()
include(cmake/Install.cmake)
