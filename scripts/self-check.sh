#!/usr/bin/env bash
# Runs `ferrule check` on generated modules. `generate` appends the runtime, so that is checked with them.
source "$(dirname "$0")/common.sh"

[ -f dist/cli/main.js ] || build_ferrule
ferrule() {
  node dist/cli/main.js "$@" --python "$default_python"
}

out=$(mktemp -d)
trap 'rm -rf "$out"' EXIT
ferrule generate bench/calls/library.h -m in_c -o "$out" >/dev/null
ferrule generate bench/calls/library_cpp.hpp -m in_cpp -o "$out" >/dev/null
ferrule check "$out/in_cpp_module.cpp" "$out/in_cpp_runtime.c" -I bench/calls &
ferrule check "$out/in_c_module.c" runtime/embed/embed.c -I bench/calls
wait $!
