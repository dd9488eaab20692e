#!/usr/bin/env bash
# Runs the unit tests, then the tests that build modules from their own headers. Arguments go to pytest.
source "$(dirname "$0")/common.sh"

build_ferrule
use_test_venv "$default_python"
# Nothing below downloads through Node, which would load these certificates at each start.
unset NODE_EXTRA_CA_CERTS
vitest run
run_pytest "tests/check tests/cli tests/behaviour tests/embed" "$@"
