#!/bin/sh
# Builds the testbench with Verilator 5, and runs it in lock-step with the bundled model.
#
#   sh run.sh [--bug] [--svl BITS] [--count N] [--seed N]
#
# It exits 0 if the unit agreed with the model, 1 if it did not, and 2 if it could not run.
# The build is kept under $BUILD, if that names a folder.
set -eu

fail() { echo "run.sh: $1" >&2; exit 2; }

svl=512
plusargs=
while [ $# -gt 0 ]; do
  case "$1 ${2-}" in
    "--bug "* | "+bug "*) plusargs="$plusargs +bug" ;;
    "--svl 128" | "--svl 256" | "--svl 512" | "--svl 1024" | "--svl 2048") svl=$2; shift ;;
    --count\ *[!0-9]* | --seed\ *[!0-9]*) fail "$1 takes a whole number" ;;
    --count\ ?* | --seed\ ?*) plusargs="$plusargs +${1#--}=$2"; shift ;;
    *) fail "usage: run.sh [--bug] [--svl 128|256|512|1024|2048] [--count N] [--seed N]" ;;
  esac
  shift
done

here=$(CDPATH= cd -- "$(dirname -- "$0")" && pwd -P)
package=$here/../..
[ -f "$package/clients/aslmodel_pkg.sv" ] || package=$PWD/node_modules/aslmodel
[ -f "$package/clients/aslmodel_pkg.sv" ] || fail "a copy of the example runs from the folder where aslmodel is installed"
command -v verilator >/dev/null || fail "there is no verilator on PATH. On Debian: apt install verilator make g++"
export ASLMODEL="${ASLMODEL:-$package/dist/src/cli/main.js}"

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'exit 2' HUP INT TERM
build=${BUILD:-$work}/svl-$svl

# The sources are copied, since make takes no path with a space in it.
mkdir -p "$build"
cp -p "$package"/clients/aslmodel.h "$package"/clients/aslmodel_dpi.c "$package"/clients/aslmodel_pkg.sv "$here"/*.sv "$build"
build=$(CDPATH= cd -- "$build" && pwd -P)
if ! (cd "$build" && verilator --binary -j 0 -MAKEFLAGS "OPT_FAST=-O0 OPT_GLOBAL=-O0" --top-module testbench -GSVL="$svl" \
  aslmodel_pkg.sv za_unit.sv testbench.sv "$build/aslmodel_dpi.c") >"$work/log" 2>&1; then
  cat "$work/log" >&2
  fail "the build failed"
fi

# $fatal aborts the simulation. It is to leave no core file, and the shell is not to remark on it.
ulimit -c 0
status=0
{ ("$build/obj_dir/Vtestbench" $plusargs >"$work/log" 2>&1) || status=$?; } 2>/dev/null
sed -e '/^PASS/q' -e '/^FAIL/q' "$work/log"
if grep -q '^FAIL' "$work/log"; then exit 1; fi
[ $status = 0 ] && grep -q '^PASS' "$work/log" || fail "the simulation did not finish"
