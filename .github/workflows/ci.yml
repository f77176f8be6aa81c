name: CI

on:
  push:
    branches: [main]
    tags: ['v*']
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

env:
  RUSTUP_TOOLCHAIN: '1.95'

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --component clippy,rustfmt
      - uses: Swatinem/rust-cache@v2
      - if: runner.os == 'Linux'
        run: scripts/test
      # The tests of the built programs drive a Linux desktop, so the other systems run the rest.
      - if: runner.os != 'Linux'
        run: |
          cargo clippy --locked --workspace --all-targets -- -D warnings
          cargo test --locked --workspace
          cargo run --locked --bin valence -- demo

  audit:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - run: cargo install --locked cargo-audit && cargo audit
      - run: npm audit --omit=dev

  installers:
    if: github.ref_type == 'tag'
    needs: [test, audit]
    strategy:
      matrix:
        include:
          - { os: ubuntu-22.04, kinds: deb rpm }
          - { os: windows-latest, kinds: nsis }
          - { os: macos-latest, kinds: dmg }
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - env:
          KINDS: ${{ matrix.kinds }}
        run: |
          mkdir installers
          for kind in $KINDS; do cp "$(scripts/package "$kind")" installers; done
      - uses: actions/upload-artifact@v4
        with:
          name: installers-${{ runner.os }}
          path: installers
          if-no-files-found: error
