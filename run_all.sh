#!/usr/bin/env bash
# Installs what is missing, builds sspn, and runs a data set through it. ./run_all.sh --help lists the options.
set -euo pipefail
root=$(cd "$(dirname "$0")" && pwd)

for argument in "$@"; do
    case $argument in
    --no-install) export SSPN_NO_INSTALL=1 ;;
    -h | --help) exec "$root/scripts/python.sh" -m pipeline --help ;;
    esac
done

"$root/scripts/setup.sh" build run
MAKEFLAGS='' make -s -C "$root" -j"$(nproc)" BUILD="${SSPN_BUILD:-build}" all >&2
exec "$root/scripts/python.sh" -m pipeline "$@"
