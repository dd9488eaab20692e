#!/usr/bin/env bash
# Binds real libraries and runs them under the sanitizers. Arguments go to pytest.
# The libraries have to be installed: .ci/run names their packages.
source "$(dirname "$0")/common.sh"

build_ferrule
use_test_venv "$default_python"
run_sanitized_pytest tests/libraries "$@"
