# Set-up that the other scripts share. Nothing here needs root.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
PATH=$PWD/node_modules/.bin:$PATH
default_python=${PYTHON:-python3}

install_node_packages() {
  [ -x node_modules/.bin/tsc ] || npm install --no-audit --no-fund
}

build_ferrule() {
  install_node_packages
  tsc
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
