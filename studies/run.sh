#!/bin/sh
# Runs studies into output/NAME. Usage: run.sh PROGRAM STUDY...
# A STUDY is the name of a folder beside this script, or the path of a folder or a study file.
# After several, it sums up how each compares with its published values.
set -eu

program=$1
shift
here=$(dirname "$0")

study_file() {
    for candidate in "$here/$1/study.yaml" "$1/study.yaml" "$1"; do
        if [ -f "$candidate" ]; then
            printf '%s\n' "$candidate"
            return
        fi
    done
    names=$(cd "$here" && printf '%s ' */study.yaml | sed 's|/study.yaml||g')
    printf 'There is no study "%s". Give a path, or one of: %s\n' "$1" "${names% }" >&2
    exit 2
}

if [ $# -eq 1 ]; then
    file=$(study_file "$1")
    exec "$program" run -- "$file"
fi

UNCONVERGED=4
worst=0
for name in "$@"; do
    printf '\n== %s\n' "$name"
    file=$(study_file "$name")
    # A miss should not hide the other studies' results. Any other fault ends the run.
    "$program" run "$file" || {
        worst=$?
        [ "$worst" -eq "$UNCONVERGED" ] || exit "$worst"
    }
    shift
    set -- "$@" "output/$name/tables/comparison.csv"
done

awk -F, -f "$here/comparison.awk" "$@"
exit "$worst"
