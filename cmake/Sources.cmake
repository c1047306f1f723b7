# Gets the sources of the small libraries. For a machine without a network, fetch them elsewhere:
#
#     cmake -DIFSFIT_SOURCES=FOLDER -P cmake/Sources.cmake

cmake_policy(VERSION 3.18)

# The name that an archive or a folder of the library starts with, a file that marks its root, the
# pinned archive, and that archive's SHA-256.
macro(ifsfit_pin name)
  list(APPEND ifsfit_pinned ${name})
  set(ifsfit_pin_${name} ${ARGN})
endmacro()
set(github https://github.com)
ifsfit_pin(hwy highway hwy/highway.h ${github}/google/highway/archive/refs/tags/1.2.0.tar.gz
           7e0be78b8318e8bdbf6fa545d2ecb4c90f947df03f7aadc42c1967f019e63343)
ifsfit_pin(fmt fmt src/format.cc ${github}/fmtlib/fmt/archive/refs/tags/10.1.1.tar.gz
           78b8c0a72b1c35e4443a7e308df52498252d1cefc2b08c9a97bc9ee6cfe61f8b)
ifsfit_pin(tomlplusplus toml include/toml++/toml.h
           ${github}/marzer/tomlplusplus/archive/refs/tags/v3.4.0.tar.gz
           8517f65938a4faae9ccf8ebb36631a38c1cadfb5efa85d9a72e15b9e97d25155)
ifsfit_pin(pugixml pugixml src/pugixml.cpp ${github}/zeux/pugixml/archive/refs/tags/v1.14.tar.gz
           610f98375424b5614754a6f34a491adbddaaec074e9044577d965160ec103d2e)
ifsfit_pin(BoostMPI boost libs/mpi/src/communicator.cpp
           https://archives.boost.io/release/1.83.0/source/boost_1_83_0.tar.bz2
           6478edfe2f3305127cffe8caf73ea0176c53769f4bf1585be237eb30798c3b8e)
ifsfit_pin(CLI11 cli11 include/CLI/App.hpp ${github}/CLIUtils/CLI11/archive/refs/tags/v2.4.1.tar.gz
           73b7ec52261ce8fe980a29df6b4ceb66243bb0b779451dbd3d014cfec9fdbb58)
ifsfit_pin(nlohmann_json json include/nlohmann/json.hpp
           ${github}/nlohmann/json/archive/refs/tags/v3.11.3.tar.gz
           0d8ef5af7f9794e3263480193c491549b2ba6cc74bb018906202ada498a79406)
ifsfit_pin(ZLIB zlib inflate.c ${github}/madler/zlib/releases/download/v1.3.1/zlib-1.3.1.tar.gz
           9a93b2b7dfdac77ceba5a558a580e74667dd6fede4585b91eefb60f03b72df23)
ifsfit_pin(PNG png pngread.c ${github}/pnggroup/libpng/archive/refs/tags/v1.6.58.tar.gz
           a9d4df463d36a6e5f9c29bd6f4967312d17e996c1854f3511f833924eb1993cf)
ifsfit_pin(GIF giflib dgif_lib.c
           https://downloads.sourceforge.net/project/giflib/giflib-5.x/giflib-5.2.2.tar.gz
           be7ffbd057cadebe2aa144542fd90c6838c6a083b5e8a9048b8ee3b66b29d5fb)
ifsfit_pin(WebP webp src/webp/decode.h
           https://storage.googleapis.com/downloads.webmproject.org/releases/webp/libwebp-1.5.0.tar.gz
           7d6fab70cf844bf6769077bd5d7a74893f8ffd4dfb42861745750c63c2a5c92c)

# Puts the pinned archive into `folder`, unless it is there. Sets `trouble` if it cannot.
function(ifsfit_download name folder trouble)
  list(GET ifsfit_pin_${name} 0 word)
  list(GET ifsfit_pin_${name} 2 address)
  list(GET ifsfit_pin_${name} 3 hash)
  string(REGEX MATCH "[0-9][0-9._]*\\.tar\\.[a-z2]+$" ending "${address}")
  set(archive "${folder}/${word}-${ending}")
  set(${trouble} "" PARENT_SCOPE)
  if(EXISTS "${archive}")
    return()
  endif()
  message(STATUS "Fetching ${address}")
  set(partial "${folder}/.partial")
  file(DOWNLOAD "${address}" "${partial}" STATUS status TLS_VERIFY ON INACTIVITY_TIMEOUT 120)
  list(GET status 0 failed)
  list(GET status 1 cause)
  if(NOT failed)
    file(SHA256 "${partial}" found)
    set(cause "its SHA-256 is not the pinned one")
  endif()
  if(NOT failed AND found STREQUAL hash)
    file(RENAME "${partial}" "${archive}")
  else()
    file(REMOVE "${partial}")
    set(${trouble} "${address} cannot be fetched (${cause})" PARENT_SCOPE)
  endif()
endfunction()

# All of Boost has more files than a home folder's quota may allow. So only its headers and the
# sources of two libraries are unpacked.
function(ifsfit_unpack name archive folder)
  set(patterns "")
  if(name STREQUAL "BoostMPI")
    execute_process(COMMAND "${CMAKE_COMMAND}" -E tar tf "${archive}" OUTPUT_VARIABLE listing)
    if(listing MATCHES "(^|\n)([^\n]*)libs/mpi/src/communicator\\.cpp")
      set(top "${CMAKE_MATCH_2}")
      set(headers "${top}boost")
      if(listing MATCHES "libs/mpi/include/boost/mpi\\.hpp")
        set(headers "${top}libs/*/include")
      endif()
      set(patterns PATTERNS "${headers}" "${top}libs/mpi/src" "${top}libs/serialization/src")
    endif()
  endif()
  file(REMOVE_RECURSE "${folder}")
  file(ARCHIVE_EXTRACT INPUT "${archive}" DESTINATION "${folder}" ${patterns})
endfunction()

# Sets `root` to the library's sources in `folder`, which may hold them unpacked or as an archive,
# in any version. An archive is unpacked under `scratch`. Sets it empty if they are not there.
function(ifsfit_locate_source name folder scratch root)
  list(GET ifsfit_pin_${name} 0 word)
  list(GET ifsfit_pin_${name} 1 mark)
  set(${root} "" PARENT_SCOPE)
  file(GLOB entries RELATIVE "${folder}" "${folder}/*")
  foreach(entry ${entries})
    string(TOLOWER "${entry}" lower)
    set(candidates "${folder}/${entry}")
    if(NOT lower MATCHES "^(lib|nlohmann.)?${word}")
      continue()
    elseif(lower MATCHES "\\.(tar\\.[a-z2]+|tgz|zip)$")
      if(NOT EXISTS "${scratch}/${entry}")
        ifsfit_unpack(${name} "${folder}/${entry}" "${scratch}/.partial")
        file(RENAME "${scratch}/.partial" "${scratch}/${entry}")
      endif()
      file(GLOB candidates "${scratch}/${entry}" "${scratch}/${entry}/*")
    endif()
    foreach(candidate ${candidates})
      if(EXISTS "${candidate}/${mark}")
        set(${root} "${candidate}" PARENT_SCOPE)
        return()
      endif()
    endforeach()
  endforeach()
endfunction()

if(CMAKE_SCRIPT_MODE_FILE STREQUAL CMAKE_CURRENT_LIST_FILE)
  if(NOT IFSFIT_SOURCES)
    message(FATAL_ERROR "Name a folder: cmake -DIFSFIT_SOURCES=FOLDER -P cmake/Sources.cmake")
  endif()
  foreach(name ${ifsfit_pinned})
    ifsfit_download(${name} "${IFSFIT_SOURCES}" trouble)
    if(trouble)
      message(SEND_ERROR "${trouble}")
    endif()
  endforeach()
endif()
