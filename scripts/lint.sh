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

# For the whole tree, the build's units spare clang-tidy reading the same headers again and again.
if (($# == 0)); then
  mapfile -t files < <(sed -n 's/^ *"file": "\(.*\)",\?$/\1/p' build/compile_commands.json)
fi
matching '\.cpp$' | xargs -0r -n 1 -P "$(nproc)" clang-tidy -p build --quiet \
  --config-file=.clang-tidy --extra-arg=-Wno-unknown-warning-option \
  --extra-arg=-fno-caret-diagnostics
echo "The linters found nothing."
