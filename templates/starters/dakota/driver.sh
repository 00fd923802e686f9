#!/bin/sh
# Usage: driver.sh PARAMETERS RESULTS
# Each line of the parameters file is a value and its tag.
set -eu

LC_ALL=C awk '
    { value[$2] = $1 }
    END { printf "%.15e clearance\n", value["bore"] - value["shaft"] }
' "$1" > "$2"
