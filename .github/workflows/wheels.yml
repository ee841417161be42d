# Builds the sdist and a wheel for each platform, and tests each wheel on its own platform.
name: wheels

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  sdist:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - uses: PyO3/maturin-action@v1
        with:
          command: sdist
          args: --out dist
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - name: Install the sdist and run the main job
        run: |
          pip install dist/*.tar.gz
          trollsign predict examples/forum.csv -o predictions.csv
      - uses: actions/upload-artifact@v4
        with:
          name: sdist
          path: dist

  wheel:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, ubuntu-24.04-arm, macos-latest, macos-15-intel, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - uses: PyO3/maturin-action@v1
        with:
          args: --release --out dist
          manylinux: "2014"
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.os }}
          path: dist

  test:
    needs: wheel
    # A wheel that failed to build must not keep the others from being tested.
    if: ${{ !cancelled() }}
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, ubuntu-24.04-arm, macos-latest, macos-15-intel, windows-latest]
        python: ["3.11", "3.14"]
        resolution: [highest]
        include:
          - { os: ubuntu-latest, python: "3.11", resolution: lowest-direct }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - name: Keep the line endings of the test files
        run: git config --global core.autocrlf false
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - uses: actions/download-artifact@v4
        with:
          name: wheel-${{ matrix.os }}
          path: dist
      - name: Run the main job with no extras
        run: |
          pip install --only-binary :all: dist/*.whl
          trollsign predict examples/forum.csv -o predictions.csv
      - name: Install the OpenMP that LightGBM needs
        if: runner.os == 'macOS'
        run: brew install libomp
      - name: Install what the tests need
        run: |
          pip install uv
          uv pip install --system --upgrade --resolution ${{ matrix.resolution }} \
            --requirements pyproject.toml --extra test
      - name: Test the wheel
        run: pytest --numprocesses auto --timeout 600 --ignore tests/spark
