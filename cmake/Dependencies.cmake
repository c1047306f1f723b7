# Finds libraries on the system. find_package(ifsfit) reads this file too.

# Cluster modules often name their folders only in the compiler's own variables.
set(ifsfit_include_hints ENV CPATH ENV CPLUS_INCLUDE_PATH)
set(ifsfit_library_hints ENV LIBRARY_PATH ENV LD_LIBRARY_PATH)

# Ends the configuring with one sentence. `found` is the version at hand, or empty.
function(ifsfit_refuse needed found cure)
  if(NOT found)
    set(found none)
  endif()
  message(FATAL_ERROR "ifsfit needs ${needed}, but found ${found}: ${cure}, "
                      "and configure again in a new build folder.")
endfunction()

# Sets `version` from the macros that a header defines, such as CV_VERSION_MAJOR and _MINOR.
function(ifsfit_header_version version header)
  set(numbers "")
  foreach(macro ${ARGN})
    if(EXISTS "${header}")
      file(STRINGS "${header}" line REGEX "^#define +${macro} +[0-9]+")
      string(REGEX REPLACE "^#define +${macro} +([0-9]+).*" "\\1" number "${line}")
      list(APPEND numbers ${number})
    endif()
  endforeach()
  string(JOIN . joined ${numbers})
  set(${version} "${joined}" PARENT_SCOPE)
endfunction()

find_package(Threads REQUIRED)

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI COMPONENTS CXX)
if(NOT MPI_CXX_FOUND OR MPI_CXX_VERSION VERSION_LESS 3)
  ifsfit_refuse("MPI 3 or later" "${MPI_CXX_VERSION}" "load a module for Open MPI or MPICH")
endif()

find_package(HDF5 COMPONENTS C)
if(NOT HDF5_FOUND OR (HDF5_VERSION AND HDF5_VERSION VERSION_LESS 1.10.5))
  ifsfit_refuse("HDF5 1.10.5 or later" "${HDF5_VERSION}" "load such an HDF5 module")
endif()
add_library(ifsfit::hdf5 INTERFACE IMPORTED)  # FindHDF5 has targets only from CMake 3.19 on
if(TARGET HDF5::HDF5)
  target_link_libraries(ifsfit::hdf5 INTERFACE HDF5::HDF5)
else()
  target_include_directories(ifsfit::hdf5 INTERFACE ${HDF5_INCLUDE_DIRS})
  target_link_libraries(ifsfit::hdf5 INTERFACE ${HDF5_LIBRARIES})
endif()

# Debian ships OpenCVConfig.cmake only with all of OpenCV, some 130 packages more than we use.
find_path(OPENCV_INCLUDE_DIR opencv2/imgproc.hpp PATH_SUFFIXES opencv5 opencv4
          HINTS ${ifsfit_include_hints})
ifsfit_header_version(opencv_version "${OPENCV_INCLUDE_DIR}/opencv2/core/version.hpp"
                      CV_VERSION_MAJOR CV_VERSION_MINOR)
if(NOT opencv_version VERSION_GREATER_EQUAL 4)
  ifsfit_refuse("OpenCV 4 or later" "${opencv_version}" "load such an OpenCV module")
endif()
set(opencv_parts imgproc core)
if(opencv_version VERSION_GREATER_EQUAL 5)
  list(INSERT opencv_parts 1 geometry)
endif()
add_library(ifsfit::opencv INTERFACE IMPORTED)
target_include_directories(ifsfit::opencv INTERFACE "${OPENCV_INCLUDE_DIR}")
foreach(part ${opencv_parts})
  find_library(OPENCV_${part}_LIBRARY opencv_${part} HINTS ${ifsfit_library_hints})
  if(NOT OPENCV_${part}_LIBRARY)
    ifsfit_refuse("OpenCV's library ${part}" "" "load an OpenCV module that has it")
  endif()
  # With two OpenCVs at hand, the headers may be one's and the libraries the other's.
  get_filename_component(opencv_file "${OPENCV_${part}_LIBRARY}" REALPATH)
  if(opencv_file MATCHES "\\.so\\.([0-9]+\\.[0-9]+)\\.[0-9]+$" AND
     NOT CMAKE_MATCH_1 VERSION_EQUAL opencv_version)
    ifsfit_refuse("the OpenCV ${opencv_version} of ${OPENCV_INCLUDE_DIR}" "${opencv_file}"
                  "name the folder of one OpenCV in CMAKE_PREFIX_PATH")
  endif()
  target_link_libraries(ifsfit::opencv INTERFACE "${OPENCV_${part}_LIBRARY}")
endforeach()

# The C library has iconv. But where GNU libiconv is loaded, its header renames the functions.
add_library(ifsfit::iconv INTERFACE IMPORTED)
find_library(ICONV_LIBRARY iconv HINTS ${ifsfit_library_hints})
if(ICONV_LIBRARY)
  target_link_libraries(ifsfit::iconv INTERFACE "${ICONV_LIBRARY}")
endif()

set(IFSFIT_LINKED_LIBRARIES
    Threads::Threads MPI::MPI_CXX ifsfit::hdf5 ifsfit::opencv ifsfit::iconv)

include("${CMAKE_CURRENT_LIST_DIR}/BoostMpi.cmake")

# Makes the target ifsfit::NAME, if the system has that small library and it is recent enough.
function(ifsfit_find_small name)
  # The least version, and the package's target.
  set(hwy 1.0 hwy::hwy)
  set(fmt 9 fmt::fmt)
  set(tomlplusplus 3 tomlplusplus::tomlplusplus)
  set(pugixml 1.11 pugixml::pugixml)
  set(CLI11 2 CLI11::CLI11)
  set(nlohmann_json 3.9 nlohmann_json::nlohmann_json)
  set(ZLIB 1 ZLIB::ZLIB)
  set(PNG 1.6.31 PNG::PNG)
  set(GIF 5 GIF::GIF)
  set(JPEG 0 JPEG::JPEG)
  set(TIFF 4 TIFF::TIFF)
  if(name STREQUAL "BoostMPI")
    ifsfit_find_boost_mpi()
    return()
  elseif(name STREQUAL "WebP")  # has a CMake package only on some systems
    find_path(WEBP_INCLUDE_DIR webp/decode.h HINTS ${ifsfit_include_hints})
    find_library(WEBP_LIBRARY webp HINTS ${ifsfit_library_hints})
    if(WEBP_INCLUDE_DIR AND WEBP_LIBRARY AND NOT CMAKE_DISABLE_FIND_PACKAGE_WebP)
      add_library(ifsfit::WebP INTERFACE IMPORTED)
      target_include_directories(ifsfit::WebP INTERFACE "${WEBP_INCLUDE_DIR}")
      target_link_libraries(ifsfit::WebP INTERFACE "${WEBP_LIBRARY}")
    endif()
    return()
  endif()
  list(GET ${name} 0 least)
  list(GET ${name} 1 target)
  find_package(${name} ${least} QUIET)
  if(${name}_FOUND AND TARGET ${target})
    add_library(ifsfit::${name} INTERFACE IMPORTED)
    target_link_libraries(ifsfit::${name} INTERFACE ${target})
  endif()
endfunction()
