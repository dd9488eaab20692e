#!/usr/bin/env bash
# Compiles src/ into dist/.
source "$(dirname "$0")/common.sh"

build_ferrule
