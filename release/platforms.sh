# shellcheck shell=bash
# Runs programs for the released platforms on x86-64 Linux.

# Usage: run_on PLATFORM PROGRAM [ARGUMENT]...
# A Windows program is named without its .exe.
run_on() {
  if [[ $1 == win-x64 ]]; then
    # Outside the checkout: Wine's folder links to /, which would trap any tool that walks the tree.
    WINEPREFIX=$HOME/.kindling-wine WINEDEBUG=-all wine "$2.exe" "${@:3}"
  elif [[ $1 == linux-arm64 && $(uname -m) != aarch64 ]]; then
    # The oldest kind of ARM64, which is also the quickest to emulate.
    qemu-aarch64 -cpu cortex-a53 -L /usr/aarch64-linux-gnu "${@:2}"
  else
    "${@:2}"
  fi
}
