include(CMakePackageConfigHelpers)

# Copied as built, so libraries from cluster modules stay found when the modules are not loaded.
# install(TARGETS) would also end the build's search path with an empty entry: the working folder.
install(PROGRAMS $<TARGET_FILE:ifsfit> TYPE BIN COMPONENT program)
# The program looks for these in ../share/ifsfit, so the place is not an option.
foreach(folder analysis configs slurm)
  if(EXISTS "${PROJECT_SOURCE_DIR}/${folder}")
    install(DIRECTORY ${folder} DESTINATION share/ifsfit USE_SOURCE_PERMISSIONS COMPONENT program
            PATTERN __pycache__ EXCLUDE PATTERN ".*" EXCLUDE)
  endif()
endforeach()
install(FILES version.txt DESTINATION share/ifsfit COMPONENT program)
install(FILES README.md TYPE DOC COMPONENT program)
install(DIRECTORY docs TYPE DOC COMPONENT program)

set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/ifsfit")
# Lets `report` find its Python package from a user's own program.
target_compile_definitions(ifsfit_library INTERFACE
  "$<INSTALL_INTERFACE:IFSFIT_ANALYSIS_FOLDER=\"$<INSTALL_PREFIX>/share/ifsfit/analysis\">")
install(TARGETS ifsfit_library EXPORT ifsfit COMPONENT library)
install(DIRECTORY include/ifsfit TYPE INCLUDE COMPONENT library)
install(DIRECTORY examples TYPE DOC COMPONENT library PATTERN __pycache__ EXCLUDE)
# Beside configs/, whose pictures their study names.
install(FILES examples/own_method.py examples/own_method.toml DESTINATION share/ifsfit/examples
        COMPONENT program)
install(EXPORT ifsfit NAMESPACE ifsfit:: FILE ifsfitTargets.cmake DESTINATION "${package_folder}"
        COMPONENT library)
write_basic_package_version_file(ifsfitConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
configure_file(cmake/ifsfitConfig.cmake.in ifsfitConfig.cmake @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/ifsfitConfig.cmake" cmake/Dependencies.cmake
              cmake/BoostMpi.cmake "${PROJECT_BINARY_DIR}/ifsfitConfigVersion.cmake"
        DESTINATION "${package_folder}" COMPONENT library)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The ifsfit maintainers" CACHE STRING "The packages' Maintainer field")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Finds the iterated function system that draws a picture")
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)

set(CPACK_DEBIAN_PROGRAM_PACKAGE_NAME ifsfit)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PROGRAM_DESCRIPTION "The program, with its studies, Slurm templates and reports.")
string(JOIN ", " CPACK_DEBIAN_PROGRAM_PACKAGE_DEPENDS openmpi-bin python3 python3-h5py
       python3-jinja2 python3-matplotlib python3-numpy python3-pandas python3-pil python3-scipy)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SUGGESTS slurm-client)

set(CPACK_DEBIAN_LIBRARY_PACKAGE_NAME libifsfit-dev)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_LIBRARY_DESCRIPTION "The static C++ library, its headers and its CMake package.")
string(JOIN ", " CPACK_DEBIAN_LIBRARY_PACKAGE_DEPENDS libboost-mpi-dev libpugixml-dev
       libfmt-dev libgif-dev libhdf5-dev libhwy-dev libjpeg-dev libopencv-core-dev
       libopencv-imgproc-dev libopenmpi-dev libpng-dev libtiff-dev libtomlplusplus-dev libwebp-dev)

if(IFSFIT_PYTHON_MINOR)
  set(CPACK_DEBIAN_PYTHON_PACKAGE_NAME python3-ifsfit)
  set(CPACK_DEBIAN_PYTHON_PACKAGE_SECTION python)
  set(CPACK_DEBIAN_PYTHON_DESCRIPTION "The Python packages ifsfit and ifsfit_analysis.")
  math(EXPR next_minor "${IFSFIT_PYTHON_MINOR} + 1")
  string(JOIN ", " CPACK_DEBIAN_PYTHON_PACKAGE_DEPENDS "${CPACK_DEBIAN_PROGRAM_PACKAGE_DEPENDS}"
         "python3 (>= 3.${IFSFIT_PYTHON_MINOR}~)" "python3 (<< 3.${next_minor})")
endif()
include(CPack)
