#!/bin/sh
# Usage: dist.sh FOLDER ARCHIVE
# Packs the sources as they are now, to unpack into FOLDER.
set -eu

list=$(mktemp)
trap 'rm -f "$list"' EXIT

if [ -e .git ]; then
    git ls-files -z > "$list"
    date=$(git log -1 --format=%ct)
else
    find . \( -path ./build -o -path ./output -o -name __pycache__ \) -prune -o -type f \
        -printf '%P\0' > "$list"
    printf 'output/.gitkeep\0' >> "$list"
    date=$(date -r Makefile +%s)
fi

# The same sources give the same bytes.
LC_ALL=C sort -z -o "$list" "$list"
tar --create --use-compress-program='gzip -9n' --file "$2" --transform "s,^,$1/,S" \
    --owner=0 --group=0 --numeric-owner --mode=u+w,go=rX --mtime="@${SOURCE_DATE_EPOCH:-$date}" \
    --null --files-from "$list"
