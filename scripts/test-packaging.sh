#!/usr/bin/env bash
# Installs ferrule and ships bindings as a user would, with packages from PyPI and npm. Arguments go to pytest.
source "$(dirname "$0")/common.sh"

build_ferrule
use_venv "$default_python" tests/packaging/requirements.txt packaging
run_pytest tests/packaging "$@"
