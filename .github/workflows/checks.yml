# Runs .ci/run, on the Debian that its scripts are written for.
name: Checks

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-24.04
    container:
      image: debian:12
      options: --init # Some tests wait for an orphaned process to be reaped.
    timeout-minutes: 90
    steps:
      - name: Install the compilers, and what the actions below need
        run: |
          apt-get update --quiet
          apt-get install --quiet --yes --no-install-recommends \
            bzip2 ca-certificates clang cmake curl g++ git libicu72 make procps python3 zlib1g-dev
          git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - uses: mamba-org/setup-micromamba@v2
        with:
          micromamba-binary-path: /usr/local/bin/micromamba
          init-shell: none
      - run: .ci/run
      - uses: actions/upload-artifact@v4
        if: failure()
        with:
          name: test-results
          path: artifacts/test-results
