#!/bin/sh
# Runs a program for Windows under Wine, which keeps its files in build/windows.
#
#     tools/wine.sh build/windows/python/python.exe -m pytest test/core/test_coverage.py
set -eu
cd "$(dirname "$0")/.."

export WINEPREFIX="$PWD/build/windows/wine" WINEARCH=win64 WINEDEBUG=-all
# Or Wine would download .NET and a browser, write menus in the home, and wait in its debugger.
export WINEDLLOVERRIDES="mscoree=;mshtml=;winemenubuilder.exe=;winedbg.exe="
# NumPy 2 calls functions that Wine 8 lacks, so Python uses the C library that it came with.
case "$1" in *python.exe) WINEDLLOVERRIDES="$WINEDLLOVERRIDES;ucrtbase=n,b" ;; esac
# Wine takes the encoding of file names from the locale.
export LC_ALL=C.UTF-8
unset DISPLAY WAYLAND_DISPLAY

# Python's standard streams must be pipes. The output is held back, so that two runs do not mix.
status=0
output=$(true | wine "$@" 2>&1) || status=$?
printf '%s\n' "$output"
exit $status
