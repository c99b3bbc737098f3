name: Test and build

on: [push, pull_request, workflow_dispatch]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  checks:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: bash .ci/run

  test-and-build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # A Linux app runs on no glibc older than its builder's.
          - os: ubuntu-22.04
            python: .venv/bin/python
            app: dist/wdview/wdview
          - os: windows-latest
            python: .venv/Scripts/python
            app: dist/wdview/wdview.exe
          - os: macos-latest
            python: .venv/bin/python
            app: dist/wdview.app/Contents/MacOS/wdview
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    env:
      PYTHONUTF8: "1"
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
      - run: python run.py test
      - run: python run.py bundle
        if: ${{ !cancelled() }}
      - run: ${{ matrix.python }} packaging/check.py --every-method --no-window ${{ matrix.app }}
        if: ${{ !cancelled() }}
      - uses: actions/upload-artifact@v4
        with:
          name: wdview-${{ runner.os }}
          path: dist/wdview-*
          if-no-files-found: error
