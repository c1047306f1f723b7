#!/usr/bin/env bash
# Runs the linters on the files given, or on all. Needs the build/ that scripts/test.sh leaves.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/common.sh

install_packages git clang-format clang-tidy shellcheck flake8 mypy

files=("$@")
((${#files[@]})) || mapfile -t files < <(git ls-files --cached --others --exclude-standard)

# Prints the files that match the pattern $1, for xargs -0.
matching() {
  printf '%s\0' "${files[@]}" | grep -zE "$1" || true
}

matching '\.[ch]pp$' | xargs -0r clang-format --dry-run --Werror
matching '\.(sh|sbatch)$|^\.ci/run$' | xargs -0r shellcheck --external-sources
matching '\.pyi?$' | xargs -0r /usr/bin/flake8
matching '^((analysis|bench|examples|python)/.*\.pyi?|setup\.py)$' | xargs -0r /usr/bin/mypy

# The build compiles related sources as one unit, so clang-tidy reads the units that hold the files.
mapfile -t units < <(sed -n 's/^ *"file": "\(.*\)",\?$/\1/p' build/compile_commands.json)
sources=$(matching '\.cpp$' | tr '\0' '\n' | sed 's|^\./||')
files=()
for unit in "${units[@]}"; do
  [[ -n $sources ]] || break
  if grep -qF "$sources" <<<"$unit" || grep -qF "$sources" "$unit"; then files+=("$unit"); fi
done
matching '\.cpp$' | xargs -0r -n 1 -P "$(nproc)" clang-tidy -p build --quiet \
  --config-file=.clang-tidy --extra-arg=-Wno-unknown-warning-option \
  --extra-arg=-fno-caret-diagnostics
echo "The linters found nothing."
