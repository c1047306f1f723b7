# shellcheck shell=bash
# Shared by the other scripts, which source it from the project's root.

build_packages=(
  g++ make cmake libopenmpi-dev openmpi-bin libboost-mpi-dev libpugixml-dev
  libeigen3-dev libhdf5-dev libopencv-core-dev libopencv-imgproc-dev libhwy-dev
  libpng-dev libjpeg-dev libtiff-dev libwebp-dev libgif-dev
  libcli11-dev libtomlplusplus-dev nlohmann-json3-dev libfmt-dev
)
# shellcheck disable=SC2034 # for the scripts that source this
report_packages=(
  python3-h5py python3-jinja2 python3-matplotlib python3-numpy python3-pandas python3-pil
  python3-scipy
)

# shellcheck disable=SC2034
python_packages=(python3-dev pybind11-dev)

# Installs the build's packages and those given, as far as they are missing.
install_packages() {
  if ! command -v apt-get >/dev/null; then
    echo "There is no apt-get here, so the libraries must be present: see docs/building.md" >&2
    return
  fi
  local package missing=() as_root=()
  for package in "${build_packages[@]}" "$@"; do
    dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "Ask an administrator for these packages, or see docs/building.md: ${missing[*]}" >&2
      return 1
    fi
    as_root=(sudo)
  fi
  "${as_root[@]}" apt-get update
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y --no-install-recommends "${missing[@]}"
}

# Puts the archive of the system's Boost sources into the folder $1. It needs no root, and leaves
# apt's own lists as they are.
fetch_boost_sources() {
  compgen -G "$1/boost*.orig.tar.*" >/dev/null && return
  local apt package file options
  apt=$(mktemp -d)
  mkdir -p "$1" "$apt/lists/partial" "$apt/parts"
  # Only the system's own repositories, which are known to offer sources.
  for file in /etc/apt/sources.list /etc/apt/sources.list.d/{debian,ubuntu}.sources; do
    [[ -f $file ]] || continue
    sed -e '/^deb-src /d' -e 's/^deb /deb-src /' -e 's/^Types:.*/Types: deb-src/' "$file" \
      >"$apt/parts/${file##*/}"
  done
  options=(-o Dir::Etc::sourcelist=/dev/null -o Dir::Etc::sourceparts="$apt/parts"
    -o Dir::State::lists="$apt/lists" -o Dir::Cache="$apt/cache" -o APT::Sandbox::User="$(id -un)")
  package=$(dpkg-query -W -f '${source:Package}\n' 'libboost-mpi1*-dev' | grep -m 1 '^boost')
  apt-get "${options[@]}" update
  (cd "$apt" && apt-get "${options[@]}" source --download-only "$package")
  mv "$apt"/boost*.orig.tar.* "$1"
  rm -r "$apt"
}

# Builds the target $1 in build/, with the remaining arguments as CMake options.
build() {
  cmake -S . -B build "${@:2}"
  cmake --build build --parallel "$(nproc)" --target "$1"
}

# Open MPI refuses to run as root, as in a container, without these.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
