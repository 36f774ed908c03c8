#!/usr/bin/env bash
# Runs Python with the project's modules on its path. The first python3 on the PATH may not be the one that Debian's
# packages serve, so that one is preferred; PYTHON overrides the choice.
set -euo pipefail

python=${PYTHON:-/usr/bin/python3}
command -v "$python" >/dev/null || python=python3
PYTHONPATH="$(cd "$(dirname "$0")" && pwd)${PYTHONPATH:+:$PYTHONPATH}" exec "$python" "$@"
