#!/usr/bin/env bash
# Builds for macOS, and runs the thunks of other processors. Arguments go to pytest.
# On Debian it needs: clang lld llvm qemu-user gcc-aarch64-linux-gnu gcc-i686-linux-gnu
source "$(dirname "$0")/common.sh"

build_ferrule
use_venv "$default_python" tests/cross/requirements.txt cross
run_pytest tests/cross "$@"
