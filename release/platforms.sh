# shellcheck shell=bash
# Checks and runs programs for the released platforms on x86-64 Linux.

# Usage: check_glibc FILE OLDEST
check_glibc() {
  local newest
  ! readelf --dynamic "$1" | grep NEEDED | grep -Ev '\[(lib(c|m|dl|pthread|rt)|ld-linux-[a-z0-9-]+)\.so' ||
    fail "$1 needs more than glibc."
  newest=$(readelf --version-info "$1" | grep -Po 'GLIBC_\K[0-9.]+' | sort --version-sort | tail -n 1)
  printf '%s\n' "$newest" "$2" | sort --version-sort --check=quiet || fail "$1 needs glibc $newest, not $2."
  echo "$1 needs only glibc $newest."
}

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
