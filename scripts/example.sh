#!/usr/bin/env bash
# Builds the geometry example and runs its demonstration.
source "$(dirname "$0")/common.sh"

build_ferrule
out=build/example
node dist/cli/main.js build examples/geometry/geometry.h examples/geometry/geometry.c --python "$default_python" -o "$out"
PYTHONPATH=$out "$default_python" examples/geometry/demo.py
