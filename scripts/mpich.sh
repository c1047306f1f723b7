#!/usr/bin/env bash
# Builds with MPICH, and with the oldest compiler that we support if Debian has it. Then runs the
# tests that start several ranks. Arguments go to CMake.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/common.sh

install_packages mpich libmpich-dev catch2 python3-pytest "${report_packages[@]}"
compiler=g++
if grep -qx 'VERSION_ID="12"' /etc/os-release; then compiler=g++-11; fi
install_packages "$compiler"

# Debian's Boost.MPI belongs to Open MPI, so this build compiles its own from Debian's sources.
# As on a bare cluster, the optional picture formats are missing, and so are their sources.
fetch_boost_sources build-mpich/given-sources
cmake -S . -B build-mpich -DCMAKE_CXX_COMPILER="$compiler" -DMPI_EXECUTABLE_SUFFIX=.mpich \
  -DCMAKE_DISABLE_FIND_PACKAGE_{GIF,JPEG,TIFF,WebP}=ON \
  -DIFSFIT_SOURCES="$PWD/build-mpich/given-sources" \
  -DIFSFIT_BUILD_TESTS=ON -DIFSFIT_BUILD_PYTHON=OFF "$@"
cmake --build build-mpich --parallel "$(nproc)" --target ifsfit cluster_tests
ctest --test-dir build-mpich --output-on-failure --parallel "$(nproc)" \
  -R '^(cluster_on|test_(check|fit|resume|study|submit)$)'
