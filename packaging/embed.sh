#!/bin/sh
# Prints the C source of runner/base/embedded.h's table, for the files named under templates/.
set -eu

echo '#include "base/embedded.h"'
index=0
for path in "$@"; do
    echo "static const unsigned char text_${index}[] = {"
    od -An -v -tu1 "$path" | sed 's/[0-9][0-9]*/&,/g'
    echo '0};'
    index=$((index + 1))
done

echo 'const embedded_file embedded_files[] = {'
index=0
for path in "$@"; do
    if [ -x "$path" ]; then executable=true; else executable=false; fi
    echo "{\"${path#templates/}\", (const char *)text_$index, $executable},"
    index=$((index + 1))
done
echo '{0}};'
