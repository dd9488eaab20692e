#!/usr/bin/env bash
# Runs the benchmark in an environment of its own, which holds the other tools. Arguments go to it.
source "$(dirname "$0")/common.sh"

build_ferrule
use_venv "$default_python" bench/requirements.txt bench
PATH=$venv/bin:$PATH "$venv/bin/python" bench/run.py "$@"
