#!/usr/bin/env bash
# Installs what is missing, builds sspn, and runs a data set through it. ./run_all.sh --help lists the options.
set -euo pipefail
root=$(cd "$(dirname "$0")" && pwd)

postgres=yes
for argument in "$@"; do
    case $argument in
    --no-postgres | --stage | --stage=*) postgres= ;;
    --no-install) export SSPN_NO_INSTALL=1 ;;
    -h | --help) exec "$root/scripts/python.sh" -m pipeline --help ;;
    esac
done

"$root/scripts/setup.sh" build run ${postgres:+postgres}
build=${SSPN_BUILD:-build}
MAKEFLAGS='' make -s -C "$root" -j"$(nproc)" BUILD="$build" all ${postgres:+"$build/postgres/sspn.so"} >&2
exec "$root/scripts/python.sh" -m pipeline "$@"
