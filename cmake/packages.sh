#!/bin/sh
# Installs the Debian packages that are missing. Elsewhere it lists what to install, and goes on.
# usage: packages.sh GROUP-OR-PACKAGE...
set -eu

expand() {
    case $1 in
    build) echo gcc libc6-dev make cmake ninja-build pkgconf llvm-19-dev libopenblas-dev \
                libisl-dev libgmp-dev libjansson-dev ;;
    test) echo libcunit1-dev g++ clang-19 libomp-19-dev groff-base ;;
    lint) echo clang-format-19 clang-tidy-19 ;;
    bench) echo g++ libbenchmark-dev libxsmm-dev libeigen3-dev clang-19 ;;
    fuzz) echo clang-19 libclang-rt-19-dev libcunit1-dev ;;
    package) echo dpkg-dev file git ;;
    *) echo "$1" ;;
    esac
}

wanted=$(for word in "$@"; do expand "$word"; done | tr ' ' '\n' | sort -u | xargs)
if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian. Install your system's equivalents of: $wanted"
    exit 0
fi

missing=
for package in $wanted; do
    dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q ' installed$' ||
        missing="$missing $package"
done
[ -n "$missing" ] || exit 0

sudo=
if [ "$(id -u)" != 0 ]; then
    sudo=sudo
    if ! command -v sudo >/dev/null; then
        echo "Packages are missing. As root, run: apt-get install$missing" >&2
        exit 1
    fi
fi
echo "Installing${sudo:+ with sudo}:$missing"
# One unreachable source must not stop an installation that the others can serve.
$sudo apt-get update -qq || true
# shellcheck disable=SC2086 # a list of words
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends $missing
