#!/bin/sh
# Usage: install.sh install | uninstall
# Both go through one list of files. packaging.mk sets the variables.
set -eu
umask 022

action=$1
root=${DESTDIR:-}
here=packaging

# put MODE SOURCE TARGET
put() {
    if [ "$action" = install ]; then
        mkdir -p "$(dirname "$root$3")"
        install -m "$1" "$2" "$root$3"
    else
        rm -f "$root$3"
    fi
}

# put_link CONTENTS TARGET
put_link() {
    rm -f "$root$2"
    if [ "$action" = install ]; then
        ln -s "$1" "$root$2"
    fi
}

# put_text COMMAND TARGET
put_text() {
    put 644 /dev/null "$2"
    if [ "$action" = install ]; then
        "$1" > "$root$2"
    fi
}

# A path as pkg-config reads it: from the prefix if it can, so that the tree may move.
pkg_config_path() {
    case $1 in
    "$PREFIX"/*) printf '%s' "\${prefix}${1#"$PREFIX"}" ;;
    *) printf '%s' "$1" ;;
    esac | sed 's/[ #"'\'']/\\&/g'
}

pkg_config_file() {
    cat <<EOF
prefix=$(pkg_config_path "$PREFIX")
libdir=$(pkg_config_path "$LIBDIR")
includedir=$(pkg_config_path "$INCLUDEDIR")

Name: tailrank
Description: Surrogate models and small failure probabilities
Version: $VERSION
Cflags: -I\${includedir}
Libs: -L\${libdir} -ltailrank
Libs.private: $PRIVATE_LIBS
EOF
}

manual_page() {
    sed "s/@VERSION@/$VERSION/" $here/tailrank.1
}

for folder in "$BINDIR" "$LIBDIR" "$INCLUDEDIR" "$DATADIR"; do
    case $folder in
    /*) ;;
    *)
        echo "Cannot $action in $folder: give a full path, as in PREFIX=\$HOME/.local" >&2
        exit 2
        ;;
    esac
done

put 755 "$BUILD/tailrank" "$BINDIR/tailrank"
put 644 "$BUILD/libtailrank.a" "$LIBDIR/libtailrank.a"
put 644 "$BUILD/libtailrank.so.$VERSION" "$LIBDIR/libtailrank.so.$VERSION"
put_link "libtailrank.so.$VERSION" "$LIBDIR/$SONAME"
put_link "$SONAME" "$LIBDIR/libtailrank.so"
put_text pkg_config_file "$LIBDIR/pkgconfig/tailrank.pc"
for header in lib/include/tailrank/*.h; do
    put 644 "$header" "$INCLUDEDIR/${header#lib/include/}"
done
put_text manual_page "$DATADIR/man/man1/tailrank.1"
put 644 $here/completion.bash "$DATADIR/bash-completion/completions/tailrank"
put 644 $here/study.schema.json "$DATADIR/tailrank/study.schema.json"
for page in README.md LICENSE lib/sampling/sobol_table.license; do
    put 644 "$page" "$DATADIR/doc/tailrank/${page##*/}"
done
for page in docs/*.*; do
    put 644 "$page" "$DATADIR/doc/tailrank/$page"
done

if [ "$action" = uninstall ]; then
    for folder in "$INCLUDEDIR/tailrank" "$DATADIR/tailrank" "$DATADIR/doc/tailrank/docs" \
        "$DATADIR/doc/tailrank"; do
        # One that holds someone else's files stays.
        rmdir "$root$folder" 2>/dev/null || true
    done
fi
if [ -z "$root" ] && [ "$(id -u)" -eq 0 ] && command -v "$LDCONFIG" >/dev/null; then
    "$LDCONFIG"
fi
if [ "$action" = install ]; then
    echo "Installed tailrank $VERSION under $root$PREFIX"
fi
