#!/usr/bin/env bash
# Runs every static check, and fails at the end if any did.
source "$(dirname "$0")/common.sh"

install_node_packages
use_venv "$default_python" scripts/lint-requirements.txt
PATH=$venv/bin:$PATH

failed=()
check() {
  echo "== $1"
  "$@" || failed+=("$1")
}

mapfile -t runtime_files < <(find runtime -name '*.[ch]' -o -name '*.hpp')
mapfile -t typed_python < <(find . -name '*.py' -not -path './tests/*' -not -path './.*' -not -path './node_modules/*' \
  -not -path '*/build/*')

check biome check --error-on-warnings
check tsc --project tests/tsconfig.json
check depcruise src
check ruff check --quiet
check ruff format --check --quiet
# One at a time, since scripts in different folders may share a name.
for file in "${typed_python[@]}"; do check mypy "$file"; done
check clang-format --dry-run --Werror "${runtime_files[@]}"

if [ ${#failed[@]} -gt 0 ]; then
  echo "lint failed: ${failed[*]}" >&2
  exit 1
fi
