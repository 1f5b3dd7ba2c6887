# Builds with each system's own compiler, runs the native tests, and checks that all give the same models.
name: Platforms

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    name: ${{ matrix.platform }}
    strategy:
      fail-fast: false
      matrix:
        include:
          - { platform: linux-x64, runner: ubuntu-24.04 } # GCC
          - { platform: linux-arm64, runner: ubuntu-24.04-arm } # GCC
          - { platform: win-x64, runner: windows-2022 } # MSVC
          - { platform: osx-arm64, runner: macos-15 } # Apple Clang
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
      - uses: actions/checkout@v4
        with:
          repository: google/googletest
          ref: v1.15.2
          path: artifacts/googletest
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - name: Build
        run: |
          cmake -S . -B artifacts/native -DKINDLING_TESTS=ON -DKINDLING_GOOGLETEST_SOURCE="$PWD/artifacts/googletest"
          cmake --build artifacts/native --config Release --parallel 4 --target kindling kindling_tests
      - name: Run the native tests
        run: ctest --test-dir artifacts/native/tests/native --build-config Release --no-tests=error --output-on-failure
      - name: Train through the C# API
        run: |
          dotnet build tests/packages/Fingerprints --configuration Release
          dotnet artifacts/bin/Fingerprints/release/Fingerprints.dll > artifacts/fingerprints.txt
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.platform }}
          path: |
            artifacts/fingerprints.txt
            artifacts/native/lib/libkindling.*

  compare:
    name: One model everywhere
    needs: build
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/download-artifact@v4
      - run: diff --from-file=linux-x64/fingerprints.txt ./*/fingerprints.txt
