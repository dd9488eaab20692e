#!/usr/bin/env bash
# Usage: test-abi3.sh PYTHON...
# Builds the behaviour tests' modules with --abi3 for the first Python, and runs those same files on each.
source "$(dirname "$0")/common.sh"

[ $# -gt 0 ] || set -- "$default_python"
build_ferrule
FERRULE_TEST_KEEP=$(mktemp -d)
trap 'rm -rf "$FERRULE_TEST_KEEP"' EXIT
export FERRULE_TEST_KEEP FERRULE_TEST_ABI3=$1

for python in "$@"; do
  use_test_venv "$python"
  run_pytest tests/behaviour -m "not once"
done
