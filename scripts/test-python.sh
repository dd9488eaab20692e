#!/usr/bin/env bash
# Runs the behaviour tests on another CPython: npm run test:python -- PYTHON [PYTEST_ARGUMENT]...
source "$(dirname "$0")/common.sh"

python=${1:?name a Python executable, such as python3.13}
shift
build_ferrule
use_test_venv "$python"
"$venv/bin/python" -c 'import platform, numpy; print("Python", platform.python_version(), "NumPy", numpy.__version__)'
run_pytest tests/behaviour "$@"
