#!/bin/sh
# Runs examples/scalapack on two local ranks: checks it, or times it by block size with and without
# the drop-in BLAS.
# usage: scalapack.sh check|time PROGRAM DROP-IN.so
set -eu
program=$2
library=$3
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OPENBLAS_NUM_THREADS=1

launch() {
    mpirun -np 2 --oversubscribe --mca pml ob1 --mca btl self,vader "$@"
}

if [ "$1" = check ]; then
    printed=$(launch -x LD_PRELOAD="$library" -x SYMBLOCK_VERBOSE=1 "$program" 2500 1250 2>&1)
    echo "$printed"
    echo "$printed" | grep -q 'took dgemm_'
    exit
fi

seconds() {
    printed=$(launch "$@")
    echo "$printed" | sed -n 's/.*: \([0-9.]*\) s,.*/\1/p'
}

echo "pdgemm, n = 4096, two ranks, the best of three products"
echo "block  plain (s)  symblock (s)  gain"
for block in 64 256 512 1024 2048; do
    plain=$(seconds "$program" 4096 $block)
    fast=$(seconds -x LD_PRELOAD="$library" "$program" 4096 $block)
    echo "$block $plain $fast" | awk '{ printf "%5d %10.3f %13.3f %5.2f\n", $1, $2, $3, $2 / $3 }'
done
