#!/usr/bin/env bash
# Installs the missing Debian packages of the named groups in packages.txt, unless SSPN_NO_INSTALL is set.
set -euo pipefail

if ! command -v dpkg-query >/dev/null; then
    echo "sspn: this is not Debian; assuming that the packages in scripts/packages.txt are present" >&2
    exit 0
fi

missing=()
while read -r group packages; do
    [[ " $* " == *" $group "* ]] || continue
    for package in $packages; do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
    done
done <"$(dirname "$0")/packages.txt"
((${#missing[@]})) || exit 0

if [[ -n ${SSPN_NO_INSTALL:-} ]]; then
    echo "sspn: not installing, as asked, these missing packages: ${missing[*]}" >&2
    exit 0
fi

as_root=()
if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
        echo "sspn: packages are missing and there is no sudo; as root, run: apt-get install ${missing[*]}" >&2
        exit 1
    fi
    as_root=(sudo)
fi
echo "sspn: installing Debian packages (set SSPN_NO_INSTALL=1 to prevent this): ${missing[*]}" >&2
"${as_root[@]}" apt-get update -qq >&2
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
