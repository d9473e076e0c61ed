# A tag such as v0.2.0 becomes a release, with that version's part of CHANGELOG.md and a binary for each system.
name: Release

on:
  push:
    tags: ["v[0-9]+.*"]

permissions:
  contents: write

jobs:
  announce:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: taiki-e/create-gh-release-action@v1
        with:
          changelog: CHANGELOG.md
          token: ${{ github.token }}

  binaries:
    needs: announce
    strategy:
      fail-fast: false
      matrix:
        include:
          # With musl the binary is static, and so runs on any distribution.
          - { os: ubuntu-latest, target: x86_64-unknown-linux-musl }
          - { os: ubuntu-latest, target: aarch64-unknown-linux-musl }
          - { os: macos-latest, target: universal-apple-darwin }
          - { os: windows-latest, target: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.os }}
    env:
      RUSTUP_TOOLCHAIN: "1.95"
      # A student's Windows may lack Visual C++'s runtime.
      CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_RUSTFLAGS: -C target-feature=+crt-static
    steps:
      - uses: actions/checkout@v7
      - run: rustup toolchain install 1.95 --profile minimal
      - uses: taiki-e/upload-rust-binary-action@v1
        with:
          bin: evaldiff
          target: ${{ matrix.target }}
          profile: dist
          locked: true
          include: README.md,CHANGELOG.md,LICENSE-APACHE,LICENSE-MIT
          checksum: sha256
          token: ${{ github.token }}
