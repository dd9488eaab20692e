# Set-up that the other scripts share. Nothing here needs root.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
PATH=$PWD/node_modules/.bin:$PATH
default_python=${PYTHON:-python3}

install_node_packages() {
  [ -x node_modules/.bin/tsc ] || npm install --no-audit --no-fund
}

# FERRULE_IS_BUILT saves the time when several scripts run in a row.
build_ferrule() {
  [ -z "${FERRULE_IS_BUILT:-}" ] || return 0
  install_node_packages
  # tsc trusts its record of the last build, even if the output has gone.
  [ -f dist/index.js ] || rm -f build/tsc.json
  tsc --incremental --tsBuildInfoFile build/tsc.json
  node scripts/bundle.js
  chmod +x dist/cli/main.js
}

# use_venv PYTHON REQUIREMENTS_FILE [SUFFIX]
# Sets $venv to that Python's environment under .venv/, and installs the file into it if that has changed.
use_venv() {
  local python=$1 requirements=$2 tag
  tag=$("$python" -c 'import sys; print(sys.implementation.cache_tag)')
  venv=$PWD/.venv/$tag${3:+-$3}
  if ! "$venv/bin/python" -c 'import pip' 2>/dev/null; then
    "$python" -m venv --clear "$venv" || {
      echo "$python cannot create a virtual environment; on Debian and Ubuntu, install python3-venv" >&2
      return 1
    }
  fi
  local installed=$venv/installed-${requirements//\//-}
  if ! cmp -s "$requirements" "$installed"; then
    echo "installing $requirements into $venv" >&2
    "$venv/bin/python" -m pip install --quiet --disable-pip-version-check -r "$requirements"
    cp "$requirements" "$installed"
  fi
}

# PyGObject has no wheel, so the system's copy is lent to $venv if it was built for the same Python version.
borrow_pygobject() {
  "$venv/bin/python" -c 'import gi' 2>/dev/null && return
  local package link
  package=$(/usr/bin/python3 -c 'import gi; print(gi.__path__[0])' 2>/dev/null) || return 0
  link=$("$venv/bin/python" -c 'import sysconfig; print(sysconfig.get_path("platlib"))')/gi
  ln -sfn "$package" "$link"
  "$venv/bin/python" -c 'from gi.repository import GObject' 2>/dev/null || rm "$link"
}

use_test_venv() {
  use_venv "$1" tests/requirements.txt
  borrow_pygobject
}

# run_pytest DEFAULT_FOLDERS [ARGUMENT]...
# A file's tests stay in one worker, because they share the modules that it builds.
run_pytest() {
  local folder=$1
  shift
  "$venv/bin/python" -m pytest -n auto --dist loadfile -o "testpaths=$folder" "$@"
}

# The same, with the modules built and run under AddressSanitizer and UBSan.
run_sanitized_pytest() {
  local compiler asan cpp_library
  read -ra compiler <<<"${CC:-cc}"
  asan=$("${compiler[@]}" -print-file-name=libasan.so)
  [ -f "$asan" ] || {
    echo "${compiler[0]} has no libasan.so: install GCC's sanitizer libraries" >&2
    exit 1
  }
  # ASan intercepts C++ throws, which NumPy makes, and must find the real function when it starts.
  cpp_library=$("${compiler[@]}" -print-file-name=libstdc++.so.6)

  # Optimising instrumented code takes longer than running it as it is.
  export CFLAGS="${CFLAGS:-} -O0 -g1 -fno-omit-frame-pointer -fsanitize=address,undefined -fno-sanitize-recover=undefined"
  # Python's own allocator would hide overruns of small objects, and it leaks by design at exit.
  export PYTHONMALLOC=malloc
  export ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1:abort_on_error=1
  export UBSAN_OPTIONS=print_stacktrace=1:abort_on_error=1
  # With pytest's usual capture, a report would vanish with the process that it ends.
  LD_PRELOAD="$asan $cpp_library" run_pytest "$1" --capture=sys "${@:2}"
}
