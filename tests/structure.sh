#!/bin/sh
# The source keeps its shape: imports point one way, and no two types share a name.
# usage: structure.sh SOURCE-ROOT
set -eu
cd "$1"
sources=$(find symbolic codegen runtime -name '*.[ch]')
failed=0

# The pairs "imported importer" of folders, one or two deep.
imports() {
    # shellcheck disable=SC2086 # a list of words
    grep -E '^#include "(symbolic|codegen|runtime)/' $sources | sed 's/:#include "/ /; s/".*//' |
        awk -v depth="$1" '
            function folder(path, parts) {
                split(path, parts, "/")
                sub(/\.[ch]$/, "", parts[2])
                return depth == 1 ? parts[1] : parts[1] "/" parts[2]
            }
            { print folder($2), folder($1) }'
}

(echo symbolic codegen codegen runtime && imports 1) | tsort >/dev/null || failed=1
imports 2 | grep '^codegen.* codegen' | tsort >/dev/null || failed=1

# shellcheck disable=SC2086 # a list of words
shared=$(sed -nE 's/^(typedef .*[ *]|\} )([A-Za-z_][A-Za-z0-9_]*);.*/\2/p
                  s/^typedef [^(]*[ *]([A-Za-z_][A-Za-z0-9_]*)\(.*/\1/p' $sources |
    grep -vx LIST | sort | uniq -d)
for name in $shared; do
    echo "more than one type is called $name"
    failed=1
done
exit $failed
