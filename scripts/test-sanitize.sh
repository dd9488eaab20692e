#!/usr/bin/env bash
# Runs the behaviour tests under AddressSanitizer and UBSan. Arguments go to pytest.
source "$(dirname "$0")/common.sh"

build_ferrule
use_test_venv "$default_python"

read -ra compiler <<<"${CC:-cc}"
asan=$("${compiler[@]}" -print-file-name=libasan.so)
[ -f "$asan" ] || {
  echo "${compiler[0]} has no libasan.so: install GCC's sanitizer libraries" >&2
  exit 1
}
# ASan intercepts C++ throws, which NumPy makes, and must find the real function when it starts.
cpp_library=$("${compiler[@]}" -print-file-name=libstdc++.so.6)

export CFLAGS="${CFLAGS:-} -g -fno-omit-frame-pointer -fsanitize=address,undefined -fno-sanitize-recover=undefined"
# Python's own allocator would hide overruns of small objects, and it leaks by design at exit.
export PYTHONMALLOC=malloc
export ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1:abort_on_error=1
export UBSAN_OPTIONS=print_stacktrace=1:abort_on_error=1
# With pytest's usual capture, a report would vanish with the process that it ends.
LD_PRELOAD="$asan $cpp_library" run_pytest tests/behaviour --capture=sys "$@"
