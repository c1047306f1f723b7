#!/bin/bash
# Draws configs/targets/ from configs/codes/. Usage: configs/draw_targets.sh [PROGRAM]
set -euo pipefail
configs=$(dirname "$0")
program=${1:-$configs/../build/ifsfit}

for code in "$configs"/codes/*.json; do
  "$program" render "$code" -o "$configs/targets/$(basename "$code" .json).png" --overwrite
done
for name in fern leaf stemless-fern; do
  "$program" render "$configs/codes/$name.json" -o "$configs/targets/$name-density.png" \
    --density --overwrite
done
