# Boost.MPI's compiled part works only with the MPI that it was built against. So an installed one
# is taken only if it belongs to the MPI in use. Neither check runs a program, since a login node
# may forbid that.

# Sets `foreign` to an MPI library that the shared `library` loads, and that is not of our MPI.
# MPICH and Intel MPI have the same symbols, so linking alone would not tell them apart.
function(ifsfit_foreign_mpi_of library foreign)
  set(${foreign} "" PARENT_SCOPE)
  execute_process(COMMAND "${CMAKE_OBJDUMP}" -p "${library}" OUTPUT_VARIABLE headers ERROR_QUIET)
  string(REGEX MATCHALL "NEEDED +libmpi[^\n]*" needed "${headers}")
  list(TRANSFORM needed REPLACE "NEEDED +" "")
  # A compiler wrapper that is the compiler itself names no libraries.
  set(folders ${CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES})
  if(MPI_CXX_LIBRARIES)
    set(folders "")
  endif()
  foreach(own ${MPI_CXX_LIBRARIES})
    get_filename_component(file "${own}" REALPATH)
    get_filename_component(name "${file}" NAME)
    get_filename_component(folder "${file}" DIRECTORY)
    if(name MATCHES "^libmpi")
      list(APPEND folders "${folder}")
    endif()
  endforeach()
  foreach(name ${needed})
    set(found FALSE)
    foreach(folder ${folders})
      if(EXISTS "${folder}/${name}")
        set(found TRUE)
      endif()
    endforeach()
    if(NOT found)
      set(${foreign} "${name}" PARENT_SCOPE)
    endif()
  endforeach()
endfunction()

# Makes the target ifsfit::BoostMPI, if the system has one that fits.
function(ifsfit_find_boost_mpi)
  if(CMAKE_DISABLE_FIND_PACKAGE_BoostMPI)
    return()
  endif()
  # Boost's own CMake package would look for an MPI again, and may settle on another.
  find_path(BOOST_INCLUDE_DIR boost/mpi.hpp HINTS ENV BOOST_ROOT ${ifsfit_include_hints}
            PATH_SUFFIXES include)
  foreach(part mpi serialization)
    find_library(BOOST_${part}_LIBRARY NAMES boost_${part} boost_${part}-mt
                 HINTS "${BOOST_INCLUDE_DIR}/../lib" "${BOOST_INCLUDE_DIR}/../lib64"
                       ${ifsfit_library_hints})
  endforeach()
  ifsfit_header_version(number "${BOOST_INCLUDE_DIR}/boost/version.hpp" BOOST_VERSION)
  if(NOT BOOST_mpi_LIBRARY OR NOT BOOST_serialization_LIBRARY OR NOT number GREATER_EQUAL 107400)
    return()
  endif()

  math(EXPR minor "${number} / 100 % 1000")
  get_filename_component(file "${BOOST_mpi_LIBRARY}" REALPATH)
  ifsfit_foreign_mpi_of("${file}" foreign)
  set(probe "${CMAKE_BINARY_DIR}/CMakeFiles/boost_mpi_probe")
  # The constructor's symbol holds the type of MPI_Comm, which differs between the MPIs.
  file(WRITE "${probe}/main.cpp" "#include <boost/mpi/communicator.hpp>\n"
       "int main() { return boost::mpi::communicator(MPI_COMM_SELF, boost::mpi::comm_attach).rank(); }\n")
  set(libraries "${BOOST_mpi_LIBRARY}" "${BOOST_serialization_LIBRARY}" MPI::MPI_CXX)
  set(probed "${file};${BOOST_INCLUDE_DIR};${MPI_CXX_LIBRARIES}")
  if(NOT foreign AND NOT IFSFIT_BOOST_MPI_PROBED STREQUAL probed)
    try_compile(IFSFIT_BOOST_MPI_LINKS "${probe}/build" "${probe}/main.cpp" CXX_STANDARD 20
                CMAKE_FLAGS "-DINCLUDE_DIRECTORIES=${BOOST_INCLUDE_DIR}" LINK_LIBRARIES ${libraries})
    set(IFSFIT_BOOST_MPI_PROBED "${probed}" CACHE INTERNAL "")
  endif()
  if(file MATCHES "\\.so\\.1\\.([0-9]+)" AND NOT CMAKE_MATCH_1 EQUAL minor)
    message(STATUS "${file} is not of the Boost version in ${BOOST_INCLUDE_DIR}")
  elseif(foreign OR NOT IFSFIT_BOOST_MPI_LINKS)
    message(STATUS "${file} was built for another MPI")
  else()
    add_library(ifsfit::BoostMPI INTERFACE IMPORTED)
    target_include_directories(ifsfit::BoostMPI INTERFACE "${BOOST_INCLUDE_DIR}")
    target_link_libraries(ifsfit::BoostMPI INTERFACE ${libraries})
  endif()
endfunction()
