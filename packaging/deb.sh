#!/bin/sh
# Usage: deb.sh VERSION BUILD
# Makes BUILD/tailrank_VERSION_ARCHITECTURE.deb from `make install`. It needs no root.
set -eu
umask 022

version=$1
build=$(cd "$2" && pwd)
architecture=$(dpkg --print-architecture)
libdir=usr/lib/$(dpkg-architecture --query DEB_HOST_MULTIARCH)
package=$build/tailrank_${version}_$architecture.deb
# The layout that dpkg-shlibdeps and dpkg-gencontrol expect.
work=$build/deb
root=$work/debian/tailrank

rm -rf "$work"
make install DESTDIR="$root" PREFIX=/usr BINDIR=/usr/bin LIBDIR="/$libdir" \
    INCLUDEDIR=/usr/include DATADIR=/usr/share >/dev/null
maintainer="${DEBFULLNAME:-The tailrank project} <${DEBEMAIL:-tailrank@localhost}>"
printf 'Maintainer: %s\n' "$maintainer" | cat - packaging/debian.control \
    > "$work/debian/control"
cat > "$work/debian/changelog" <<EOF
tailrank ($version) unstable; urgency=medium

  * Version $version.

 -- $maintainer  $(date -R -u -d "@${SOURCE_DATE_EPOCH:-$(date +%s)}")
EOF

cd "$root"
library=$libdir/libtailrank.so.$version
strip --strip-unneeded --remove-section=.comment usr/bin/tailrank "$library"
strip --strip-debug "$libdir/libtailrank.a"
gzip -9n usr/share/man/man1/tailrank.1
docs=usr/share/doc/tailrank
gzip -9n < ../changelog > $docs/changelog.gz
cat - $docs/sobol_table.license > $docs/copyright <<EOF
tailrank is free software under the GNU General Public License, version 3 or later:
see /usr/share/common-licenses/GPL-3.

It contains Joe and Kuo's direction numbers for the Sobol' sequence, under these terms:

EOF
rm $docs/LICENSE $docs/sobol_table.license

mkdir DEBIAN
find usr -type f -exec md5sum {} + | LC_ALL=C sort -k2 > DEBIAN/md5sums
echo "libtailrank ${version%%.*} tailrank (>= $version)" > DEBIAN/shlibs
echo "activate-noawait ldconfig" > DEBIAN/triggers

cd "$work"
dpkg-shlibdeps -Tsubstitutions "$root/usr/bin/tailrank" "$root/$library"
dpkg-gencontrol -Tsubstitutions -P"$root"
dpkg-deb --root-owner-group --build "$root" "$package" >/dev/null
echo "$2/${package##*/}"
