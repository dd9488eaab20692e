#!/usr/bin/env bash
# Binds real libraries, which have to be installed: .ci/run names their packages. Arguments go to pytest.
source "$(dirname "$0")/common.sh"

build_ferrule
use_test_venv "$default_python"
run_pytest tests/libraries "$@"
