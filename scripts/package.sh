#!/usr/bin/env bash
# Makes a Debian package of the tree that `make deb` has installed: package.sh STAGING_DIRECTORY VERSION
set -euo pipefail
staging=$(realpath "$1")
version=$2
work=$(dirname "$staging")
architecture=$(dpkg --print-architecture)

mapfile -t programs < <(find "$staging" -type f \( -path '*/bin/*' -o -name '*.so' -o -name '*.so.*' \))
strip --strip-unneeded "${programs[@]}"
strip --strip-debug "$staging"/usr/lib/*/libsspn.a
gzip -9n "$staging"/usr/share/man/man1/*.1

# dpkg-shlibdeps reads the libraries that the programs need, but insists on a source package's control file.
mkdir -p "$work/debian" "$staging/DEBIAN"
echo 'Source: sspn' >"$work/debian/control"
depends=$(cd "$work" && dpkg-shlibdeps -O --warnings=0 "${programs[@]}")

cat >"$staging/DEBIAN/control" <<EOF
Package: sspn
Version: $version
Architecture: $architecture
Maintainer: ${DEBFULLNAME:-sspn maintainers} <${DEBEMAIL:-root@localhost}>
Installed-Size: $(du -sk "$staging" | cut -f1)
Depends: ${depends#shlibs:Depends=}
Suggests: postgresql-15, libfftw3-dev, libpg-query-dev
Section: database
Priority: optional
Description: join cardinality estimator
 Estimates how many rows a filtered SQL join returns, from a small model.
 Has the command-line tools, the C library and a planner extension for
 PostgreSQL 15.
EOF
echo 'activate-noawait ldconfig' >"$staging/DEBIAN/triggers"
echo "libsspn ${version%%.*} sspn (>= $version)" >"$staging/DEBIAN/shlibs"
chmod -R go-w,a+rX "$staging"
dpkg-deb --root-owner-group --build "$staging" "$(dirname "$work")/sspn_${version}_$architecture.deb"
