# Takes each small library from the system, or else compiles its sources into our own library. Their
# own build scripts are not used: those differ from version to version, and would install files.
include("${CMAKE_CURRENT_LIST_DIR}/Sources.cmake")

# ifsfit_small_library(NAME [OPTIONAL] [INCLUDE folders...] [COMPILE patterns...] [DEFINE macros...])
# Makes the target ifsfit::NAME. Without COMPILE, the library is all headers.
function(ifsfit_small_library name)
  cmake_parse_arguments(PARSE_ARGV 1 library OPTIONAL "" "INCLUDE;COMPILE;DEFINE")
  ifsfit_find_small(${name})
  if(TARGET ifsfit::${name})
    set_property(GLOBAL APPEND PROPERTY ifsfit_from_system ${name})
    return()
  endif()

  set(scratch "${PROJECT_BINARY_DIR}/sources")
  set(trouble "ifsfit does not build it")
  if(DEFINED ifsfit_pin_${name} AND IFSFIT_SOURCES)
    set(trouble "${IFSFIT_SOURCES} does not hold its sources")
    ifsfit_locate_source(${name} "${IFSFIT_SOURCES}" "${scratch}/unpacked" root)
  elseif(DEFINED ifsfit_pin_${name})
    ifsfit_download(${name} "${scratch}/fetched" trouble)
    ifsfit_locate_source(${name} "${scratch}/fetched" "${scratch}/unpacked" root)
  endif()
  if(NOT root AND library_OPTIONAL)
    message(STATUS "${name} pictures are left out: the library is not installed, and ${trouble}")
    return()
  elseif(NOT root)
    message(FATAL_ERROR "${name} is not installed, and ${trouble}: on a machine with a network, "
            "run `cmake -DIFSFIT_SOURCES=FOLDER -P cmake/Sources.cmake`, copy that folder here, "
            "and configure with -DIFSFIT_SOURCES=FOLDER.")
  endif()

  message(STATUS "${name} is built from ${root}")
  set_property(GLOBAL APPEND PROPERTY ifsfit_from_source ${name})
  list(TRANSFORM library_INCLUDE PREPEND "${root}/")
  file(GLOB library_INCLUDE ${library_INCLUDE})
  add_library(ifsfit::${name} INTERFACE IMPORTED)
  target_include_directories(ifsfit::${name} INTERFACE ${library_INCLUDE})
  set(ifsfit_${name}_root "${root}" PARENT_SCOPE)
  if(library_COMPILE)
    list(TRANSFORM library_COMPILE PREPEND "${root}/")
    file(GLOB sources ${library_COMPILE})
    list(FILTER sources EXCLUDE REGEX "test\\.cc?$")
    add_library(bundled_${name} OBJECT ${sources})
    set_target_properties(bundled_${name} PROPERTIES POSITION_INDEPENDENT_CODE ON
                          C_VISIBILITY_PRESET hidden)
    target_compile_options(bundled_${name} PRIVATE -w)
    target_compile_definitions(bundled_${name} PRIVATE ${library_DEFINE})
    target_link_libraries(bundled_${name} PRIVATE ifsfit::${name})
    set_property(GLOBAL APPEND PROPERTY ifsfit_bundled_objects $<TARGET_OBJECTS:bundled_${name}>)
  endif()
endfunction()

ifsfit_small_library(hwy INCLUDE . COMPILE hwy/*.cc)
ifsfit_small_library(fmt INCLUDE include COMPILE src/format.cc)
ifsfit_small_library(tomlplusplus INCLUDE include)
ifsfit_small_library(pugixml INCLUDE src COMPILE src/pugixml.cpp)
# A release of Boost has all headers under boost/. Its repository, and Debian's source package, have
# them library by library. Boost.MPI needs these parts of Boost.Serialization.
set(archives archive_exception basic_archive basic_?archive basic_?serializer basic_pointer_?serializer
             basic_serializer_map extended_type_info extended_type_info_typeid void_cast)
list(TRANSFORM archives REPLACE ".+" "libs/serialization/src/\\0.cpp")
ifsfit_small_library(BoostMPI INCLUDE . libs/*/include libs/numeric/*/include
                     COMPILE libs/mpi/src/*.cpp ${archives})
if(TARGET bundled_BoostMPI)
  target_link_libraries(ifsfit::BoostMPI INTERFACE MPI::MPI_CXX)
  # Each source reads the same megabytes of headers, and none of them is hot.
  set_target_properties(bundled_BoostMPI PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_compile_options(bundled_BoostMPI PRIVATE -O1)
  # But Boost's .ipp files have no include guards.
  get_target_property(boost_sources bundled_BoostMPI SOURCES)
  foreach(source ${boost_sources})
    file(STRINGS "${source}" unguarded REGEX "include.*\\.ipp")
    if(unguarded)
      set_property(SOURCE "${source}" PROPERTY SKIP_UNITY_BUILD_INCLUSION ON)
    endif()
  endforeach()
endif()
ifsfit_small_library(CLI11 INCLUDE include)
ifsfit_small_library(nlohmann_json INCLUDE include)

# Every fit writes PNG, so only that format cannot be left out.
ifsfit_small_library(PNG INCLUDE . COMPILE png*.c DEFINE PNG_ARM_NEON_OPT=0 PNG_POWERPC_VSX_OPT=0)
if(ifsfit_PNG_root)
  set(generated "${PROJECT_BINARY_DIR}/sources/png")
  configure_file("${ifsfit_PNG_root}/scripts/pnglibconf.h.prebuilt" "${generated}/pnglibconf.h"
                 COPYONLY)
  target_include_directories(ifsfit::PNG INTERFACE "${generated}")
  ifsfit_small_library(ZLIB INCLUDE . COMPILE adler32.c crc32.c deflate.c inf*.c trees.c zutil.c)
  target_link_libraries(bundled_PNG PRIVATE ifsfit::ZLIB)
endif()
ifsfit_small_library(GIF OPTIONAL INCLUDE . COMPILE dgif_lib.c gif_err.c gifalloc.c openbsd-*.c)
ifsfit_small_library(WebP OPTIONAL INCLUDE . src
                     COMPILE src/dec/*.c src/dsp/*.c src/enc/*.c src/utils/*.c sharpyuv/*.c)
ifsfit_small_library(JPEG OPTIONAL)
ifsfit_small_library(TIFF OPTIONAL)

# What is all headers, or is compiled into our library, is not needed by those who link that.
set(IFSFIT_PRIVATE_LIBRARIES ifsfit::Eigen)
set(IFSFIT_SYSTEM_LIBRARIES "")
get_property(from_system GLOBAL PROPERTY ifsfit_from_system)
get_property(from_source GLOBAL PROPERTY ifsfit_from_source)
foreach(name ${from_system} ${from_source})
  if(name IN_LIST from_source OR name MATCHES "^(CLI11|nlohmann_json)$")
    list(APPEND IFSFIT_PRIVATE_LIBRARIES ifsfit::${name})
  else()
    list(APPEND IFSFIT_LINKED_LIBRARIES ifsfit::${name})
    list(APPEND IFSFIT_SYSTEM_LIBRARIES ${name})
  endif()
endforeach()

# Gives `target` all libraries. It keeps the sources of `list` that are not for a missing format.
function(ifsfit_link_libraries target list)
  get_property(objects GLOBAL PROPERTY ifsfit_bundled_objects)
  target_sources(${target} PRIVATE ${objects})
  target_link_libraries(${target} PRIVATE
    ${IFSFIT_LINKED_LIBRARIES} "$<BUILD_INTERFACE:${IFSFIT_PRIVATE_LIBRARIES}>")
  foreach(format GIF JPEG TIFF WebP)
    if(NOT TARGET ifsfit::${format})
      string(TOLOWER ${format} file)
      string(TOUPPER ${format} macro)
      list(FILTER ${list} EXCLUDE REGEX "/image/formats/${file}[^/]*$")
      target_compile_definitions(${target} PRIVATE IFSFIT_WITHOUT_${macro})
    endif()
  endforeach()
  set(${list} ${${list}} PARENT_SCOPE)
endfunction()
