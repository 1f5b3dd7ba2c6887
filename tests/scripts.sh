# shellcheck shell=bash
# Shared by the scripts in tests, .ci and release, which source it from the repository's root.

results=$PWD/artifacts/test-results
cores=$(getconf _NPROCESSORS_ONLN)
export DOTNET_NOLOGO=1

# A script may set these, for tests/report.py and for the `dotnet test` of build_and_test.
report_options=()
managed_test_options=()

fail() {
  echo "error: $*" >&2
  exit 1
}

# Installs those of the Debian packages that are missing.
install_packages() {
  if ! command -v apt-get >/dev/null; then
    echo "There is no apt-get here, so install the likes of these yourself: $*" >&2
    return
  fi
  local missing=() package
  for package; do
    [[ $(dpkg-query --show --showformat '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  local as_root=(env DEBIAN_FRONTEND=noninteractive)
  ((EUID == 0)) || as_root=(sudo "${as_root[@]}")
  "${as_root[@]}" apt-get update --quiet
  "${as_root[@]}" apt-get install --quiet --yes --no-install-recommends -o DPkg::Lock::Timeout=600 "${missing[@]}"
}

# Usage: install_from_conda FOLDER PACKAGE...
# Makes an environment of conda-forge's packages, unless an earlier call with the same packages finished.
install_from_conda() {
  local folder=$1 installed=$1/installed-packages
  shift
  grep -qsxF "$*" "$installed" && return
  command -v micromamba >/dev/null || fail "micromamba (https://mamba.readthedocs.io) is needed, to install $*."
  rm -rf "$folder"
  micromamba create --yes --quiet --prefix "$folder" --override-channels --channel conda-forge "$@"
  echo "$*" >"$installed"
}

# Forgets earlier steps. However the script ends, it then prints what failed and counts the tests.
start_steps() {
  rm -rf "$results"
  mkdir -p "$results"
  trap 'python3 tests/report.py "$results" $? "${report_options[@]}"; exit $?' EXIT
}

# Usage: step NAME COMMAND...
# Runs a command, which may leave JUnit or TRX files in $step_results. Steps can run side by side, so the output goes
# to a log, which is printed if the step fails. This itself never fails: bash would ignore `set -e` within a step whose
# status was tested. Ask `passed` instead.
step() {
  local name=$1 start=$SECONDS status
  shift
  local -x step_results=$results/$name
  mkdir -p "$step_results"
  echo "== $name"
  set +e
  (
    set -e
    "$@"
  ) >"$step_results/log" 2>&1
  status=$?
  set -e
  echo "$status" >"$step_results/status"
  local outcome=passed
  ((status == 0)) || { outcome=FAILED && cat "$step_results/log"; }
  echo "== $name: $outcome in $((SECONDS - start)) s, at $((SECONDS / 60))m$((SECONDS % 60))s"
}

passed() { grep -qsx 0 "$results/$1/status"; }

# Usage: build_native FOLDER [CMAKE OPTION]...
build_native() {
  local folder=artifacts/$1
  shift
  # A folder keeps the generator that it was first given.
  [[ -f $folder/CMakeCache.txt ]] || ! command -v ninja >/dev/null || set -- -G Ninja "$@"
  cmake -S . -B "$folder" -DKINDLING_TESTS=ON "$@"
  cmake --build "$folder" --parallel "$cores"
}

# Usage: test_native FOLDER [CTEST OPTION]...
test_native() {
  ctest --test-dir "artifacts/$1" --parallel "$cores" --no-tests=error --output-on-failure \
    --output-junit "$step_results/native.xml" "${@:2}" |
    { grep -Ev '^ +Start +[0-9]+:|\. +Passed +[0-9.]+ sec$|Skipped' || true; }
}

install_for_tests() {
  install_packages libgtest-dev libgmock-dev libxgboost0 ninja-build openmpi-bin python3
}

# Usage: test_managed PROJECT [OPTION OF dotnet test]...
test_managed() {
  dotnet test "$@" --configuration Release --no-build --logger trx --results-directory "$step_results"
}

# Usage: build_and_test [CMAKE OPTION]...
build_and_test() {
  # MSBuild uses the same folder, so the core is compiled once.
  step "Native build" build_native native -DKINDLING_CUDA=OFF "$@"
  passed "Native build" || return 0
  step "Native tests" test_native native
  step "C# build" dotnet build Solution.sln --configuration Release
  passed "C# build" || return 0
  step "C# tests" test_managed Solution.sln "${managed_test_options[@]}"
}
