name: CI

on:
  pull_request:
  merge_group:
  push:
    branches: [main]

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        node: [20, 24]
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-node@v6
        with:
          node-version: ${{ matrix.node }}
      - name: Install the Rust release that data/std.json describes
        shell: bash
        run: |
          version=$(node -p "require('./data/std.json').rust")
          rustup toolchain install "$version" --profile minimal
          rustup default "$version"
      - run: bash .ci/run

  action:
    strategy:
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 5
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: ./
        with:
          path: examples/site
          comment: false
      - name: The CLI finds the example's conflict
        shell: bash
        run: npm run example | grep -F 'error[E0119]'
