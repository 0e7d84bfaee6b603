#!/bin/sh
# Netlib's level-3 testers, Fortran and CBLAS, through the drop-in BLAS and its classical variant.
# usage: netlib.sh DROP-IN.so CLASSICAL.so
set -eu
testers=/usr/lib/$(cc -print-multiarch)/blas
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT
cd "$scratch"

# The testers exit with 0 whatever they find, so their reports decide.
# usage: check LIBRARY TESTER INPUT ROUTINE
check() {
    rm -f ./*
    # Sizes up to the testers' limit of 65, so that whole tiles and their edges both occur.
    sed -E 's/^[0-9]+( +NUMBER OF VALUES OF N)/9\1/; s/^[0-9 ]+( VALUES OF N)/0 1 2 3 5 9 25 49 65\1/' \
        "$testers/$3" >input
    # The CBLAS testers use a variable of the reference BLAS, which so is the real one here.
    LD_LIBRARY_PATH=$testers LD_PRELOAD=$1 SYMBLOCK_VERBOSE=1 "$testers/$2" <input >printed.out 2>log
    if grep -E 'FAIL|SUSPECT|FATAL|ABANDONED|\*\*\*' ./*.out; then exit 1; fi
    grep -q "$4 *PASSED THE TESTS OF ERROR-EXITS" ./*.out
    grep -q 'END OF TESTS' ./*.out
    grep -h "$4 *PASSED.*COMPUTATIONAL" ./*.out
    taken=$(grep -c '^symblock: took' log || true)
    echo "$2 with ${1##*/}: $(cat ./*.out | grep -c PASSED) parts passed; $taken products taken"
}

for type in d s; do
    upper=$(echo $type | tr ds DS)
    check "$1" xblat3$type ${type}blat3.in "${upper}GEMM"
    check "$1" x${type}cblat3 ${type}in3 cblas_${type}gemm
    check "$2" xblat3$type ${type}blat3.in "${upper}GEMM"
    [ "$taken" -gt 1000 ]
    check "$2" x${type}cblat3 ${type}in3 cblas_${type}gemm
    [ "$taken" -gt 1000 ]
done
