name: test

on:
  push:
    branches: [main]
  pull_request:

jobs:
  linux:
    name: Linux (lavapipe, SwiftShader, OpenGL)
    runs-on: ubuntu-latest
    container: rust:1-bookworm
    steps:
      - uses: actions/checkout@v4
      - run: bash .ci/run

  native:
    name: ${{ matrix.name }}
    runs-on: ${{ matrix.os }}
    strategy:
      fail-fast: false
      matrix:
        include:
          - { name: macOS (Metal), os: macos-latest, backend: metal, features: "" }
          - { name: Windows (DX12), os: windows-latest, backend: dx12, features: --features static-dxc }
    env:
      WGPU_BACKEND: ${{ matrix.backend }}
    steps:
      - uses: actions/checkout@v4
      - run: cargo run ${{ matrix.features }} -- selftest
      - run: cargo test ${{ matrix.features }} -- --include-ignored --skip tint_ --skip radeon_
      - uses: actions/setup-python@v5
        with:
          python-version: "3.10"
      - run: pip install .
      - run: >-
          python -c "import boltzmix; boltzmix.CollisionOperator([1], 6, lambda *_: 1, points=8, device='gpu')"
