#!/bin/sh
# Builds a clone of the last commit, installs it by make and from its Debian package, and uses each
# installation as a newcomer would.
set -eu

source=$PWD
scratch=$(mktemp -d)
registered=
clean_up() {
    [ -z "$registered" ] || dpkg --purge tailrank >/dev/null
    rm -rf "$scratch"
}
trap clean_up EXIT
trap 'exit 130' INT TERM HUP

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

quietly() {
    "$@" > "$scratch/log" 2>&1 || { cat "$scratch/log" >&2 && fail "$*"; }
}

# link_example OUTPUT FLAG...
link_example() {
    output=$1
    shift
    quietly cc -std=c11 -Wall -Wextra -Werror "$source/tests/install/example.c" -o "$output" "$@"
}

# use_installation PREFIX [LIBDIR]: without LIBDIR, the system must find the library by itself.
use_installation() (
    export PATH="$1/bin:$PATH"
    [ $# -eq 1 ] || export PKG_CONFIG_PATH="$2/pkgconfig" LD_LIBRARY_PATH="$2"
    cd "$(mktemp -d -p "$scratch")"
    [ -x "$1/bin/tailrank" ] || fail "the program is missing"
    [ "$(tailrank --version)" = "tailrank $(pkg-config --modversion tailrank)" ] ||
        fail "tailrank.pc has another version than the program"
    quietly tailrank init
    quietly tailrank run study.yaml
    grep -q ',adaptive,.*,ok' output/*/tables/reliability.csv || fail "the starter has no answer"
    [ -s output/rod/report.html ] || fail "the starter has no report"

    eval "link_example shared $(pkg-config --cflags --libs tailrank)"
    readelf -d shared | grep -q 'NEEDED.*\[libtailrank\.so\.[0-9]*\]' || fail "no soname"
    quietly ./shared
    # The whole archive, so that Libs.private must cover all that the library needs.
    eval "link_example static $(pkg-config --static --cflags --libs tailrank |
        sed 's/-ltailrank/-Wl,--whole-archive -l:libtailrank.a -Wl,--no-whole-archive/')"
    ! readelf -d static | grep -q libtailrank || fail "the static program needs the shared library"
    quietly ./static

    for file in "$1"/share/man/man1/tailrank.1* "$1/share/bash-completion/completions/tailrank" \
        "$1/share/tailrank/study.schema.json" "$1/share/doc/tailrank/docs/tutorial.md"; do
        # A system may tell dpkg to leave out manuals.
        [ -s "$file" ] || [ "$1" = /usr ] || fail "$file is missing"
    done
)

# check_library PREFIX: it exports what the headers declare and no more; each header stands alone.
check_library() {
    cat "$1"/include/tailrank/*.h | tr '\n' ' ' | grep -o 'TR_API [^(;]*(' | grep -o 'tr_[a-z_0-9]*($' |
        tr -d '(' | sort > "$scratch/declared"
    nm -D --defined-only "$1/lib/libtailrank.so" | cut -d' ' -f3 | sort > "$scratch/exported"
    quietly diff "$scratch/declared" "$scratch/exported"
    quietly cc -std=c11 -Wall -Wextra -Wpedantic -Werror -fsyntax-only -I"$1/include" \
        "$1"/include/tailrank/*.h
    warnings=$(groff -man -ww -z "$1/share/man/man1/tailrank.1" 2>&1)
    [ -z "$warnings" ] || fail "$warnings"
}

echo "A clone, and its source archive"
if [ -e .git ]; then
    git clone -q . "$scratch/clone"
else
    packaging/dist.sh clone "$scratch/sources.tar.gz"
    tar -xf "$scratch/sources.tar.gz" -C "$scratch"
fi
cd "$scratch/clone"
tar -xf "$(make -s dist)" -C "$scratch"
quietly diff -r -x .git -x build . "$scratch"/tailrank-*/

echo "make install"
prefix="$scratch/my prefix"
# The build is quicker without debugging data.
export CFLAGS=-O2
quietly make install PREFIX="$prefix" LDCONFIG=true
use_installation "$prefix" "$prefix/lib"
check_library "$prefix"

echo "DESTDIR and make uninstall"
quietly make install PREFIX="$prefix" DESTDIR="$scratch/staged"
quietly diff -r "$prefix" "$scratch/staged$prefix"
quietly make uninstall PREFIX="$prefix" LDCONFIG=true
quietly make uninstall PREFIX="$prefix" DESTDIR="$scratch/staged"
left=$(find "$prefix" "$scratch/staged" ! -type d -o -name tailrank)
[ -z "$left" ] || fail "make uninstall left $left"

echo "make deb"
quietly make deb
package=$(echo "$PWD"/build/tailrank_*.deb)
for library in libgsl libopenblas libyaml libsqlite3 libmuparser libpcre2; do
    dpkg-deb --field "$package" Depends | grep -q "$library" || fail "Depends lacks $library"
done
if [ "$(id -u)" -eq 0 ] && ! dpkg-query --show tailrank >/dev/null 2>&1; then
    registered=yes
    quietly dpkg --install "$package"
    use_installation /usr
else
    echo "Not root, or tailrank is installed already: unpacking the package instead"
    root=$scratch/root
    dpkg-deb --extract "$package" "$root"
    libdir=$(dirname "$root"/usr/lib/*/pkgconfig)
    sed -i "s|^prefix=|&$root|" "$libdir/pkgconfig/tailrank.pc"
    use_installation "$root/usr" "$libdir"
fi
echo "All installations work."
