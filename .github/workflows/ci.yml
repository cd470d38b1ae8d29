name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: Swatinem/rust-cache@v2
      - run: .ci/run

  oldest-rust:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: |
          oldest=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
          rustup toolchain install "$oldest" --profile minimal
          cargo "+$oldest" build --locked --all-features

  packages:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-22.04, target: x86_64-unknown-linux-gnu }
          - { os: ubuntu-22.04-arm, target: aarch64-unknown-linux-gnu }
          - { os: macos-latest, target: aarch64-apple-darwin }
          - { os: macos-15-intel, target: x86_64-apple-darwin }
          - { os: windows-latest, target: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.10"
      # Into a folder of its own, since a container builds the Linux wheels as another user.
      - run: cargo install --locked --path . --root binary --target-dir "$RUNNER_TEMP/build"
      - run: binary/bin/metric-matching solve examples/towns.csv
      - uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          args: --release --locked --out dist
          manylinux: auto
      - run: |
          python -m pip install dist/*.whl
          python -c "import metric_matching as mm; assert mm.solve([0, 9, 1, 7]).weight == 3"
      - uses: actions/upload-artifact@v4
        with:
          name: binary-${{ matrix.target }}
          path: binary/bin
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.target }}
          path: dist

  sdist:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: PyO3/maturin-action@v1
        with:
          command: sdist
          args: --out dist
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-sdist
          path: dist

  # A tag publishes them all, so that users need no compiler.
  release:
    if: startsWith(github.ref, 'refs/tags/v')
    needs: [checks, oldest-rust, packages, sdist]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    env:
      GH_TOKEN: ${{ github.token }}
      GH_REPO: ${{ github.repository }}
    steps:
      - uses: actions/download-artifact@v4
      - run: |
          for folder in binary-*; do
            chmod +x "$folder"/*
            tar -czf "metric-matching-${folder#binary-}.tar.gz" -C "$folder" .
          done
          gh release create "$GITHUB_REF_NAME" --generate-notes metric-matching-*.tar.gz wheel-*/*
