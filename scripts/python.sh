#!/usr/bin/env bash
# Installs what is missing, and builds the Python package into build/python. Arguments go to CMake.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/common.sh

install_packages "${report_packages[@]}" "${python_packages[@]}"
build ifsfit_python -DIFSFIT_BUILD_PYTHON=ON "$@"
echo "To import ifsfit: export PYTHONPATH=$PWD/build/python"
