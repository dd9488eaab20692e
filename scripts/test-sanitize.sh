#!/usr/bin/env bash
# Runs the behaviour tests under AddressSanitizer and UBSan. Arguments go to pytest.
source "$(dirname "$0")/common.sh"

build_ferrule
use_test_venv "$default_python"
run_sanitized_pytest tests/behaviour -m "not once" "$@"
