#!/bin/sh
# LAPACK's linear-equation tests through the drop-in BLAS, and through its classical variant, which
# takes the products that LAPACK asks for.
# usage: lapack.sh DROP-IN.so CLASSICAL.so
set -eu
libraries=/usr/lib/$(cc -print-multiarch)
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT
cd "$scratch"

# usage: check LIBRARY TYPE
check() {
    # On the reference LAPACK and BLAS: OpenBLAS 0.3.21 fails some of these tests by itself.
    LD_LIBRARY_PATH=$libraries/lapack:$libraries/blas LD_PRELOAD=$1 SYMBLOCK_VERBOSE=1 \
        "$libraries/lapack/xlintst$2" <"$libraries/lapack/$2test.in" 2>&1 >report |
        grep -c '^symblock: took' >taken || true
    if grep -i -e fail -e '\*\*\*' report; then exit 1; fi
    grep -q 'End of tests' report
    tests=$(sed -n 's/.*( *\([0-9]*\) tests run).*/\1/p' report | awk '{ n += $1 } END { print n }')
    echo "xlintst$2 with ${1##*/}: $tests tests passed; $(cat taken) products taken"
}

for type in d s; do
    check "$1" $type
    check "$2" $type
    [ "$(cat taken)" -gt 1000 ]
done
