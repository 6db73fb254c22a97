name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  plugin:
    name: Everything, on ${{ matrix.image }}
    runs-on: ubuntu-latest
    timeout-minutes: 45
    container: ${{ matrix.image }}
    strategy:
      fail-fast: false
      matrix:
        image: ["debian:12", "debian:13"] # QGIS 3.22 and 3.40
    steps:
      - uses: actions/checkout@v4
      - run: tools/setup.sh venv
      - run: make test

  core:
    name: The engine, on ${{ matrix.os }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: python -m pip install --requirement tools/requirements.txt numba scipy
      - run: python -m pytest --numprocesses auto --dist loadfile test/core
