name: Test and build

on: [push, pull_request, workflow_dispatch]

permissions:
  contents: read

defaults:
  run:
    shell: bash

env:
  PYTHONUTF8: "1"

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

  tests:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04-arm, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
      - run: python run.py test

  installers:
    if: github.ref_type == 'tag' || github.event_name == 'workflow_dispatch'
    strategy:
      fail-fast: false
      matrix:
        # A Linux app runs on no glibc older than its builder's.
        os: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - if: runner.os == 'Windows'
        run: choco install nsis --no-progress --yes
      - run: python run.py bundle

      - name: Install, use and remove the .deb
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install --yes xvfb xdotool ./dist/wdview_*.deb
          xvfb-run --auto-servernum --server-args='-screen 0 1280x720x24 -noreset' \
            .venv/bin/python packaging/check.py /usr/bin/wdview
          sudo apt-get remove --yes wdview
          test ! -e /usr/lib/wdview
      - name: Install, use and remove the Windows app
        if: runner.os == 'Windows'
        shell: pwsh
        run: |
          $folder = "$env:LOCALAPPDATA\Programs\wdview"
          Start-Process -Wait (Get-Item dist\wdview-*-setup.exe).FullName /S
          .venv\Scripts\python packaging\check.py --no-window "$folder\wdview.exe"
          if ($LASTEXITCODE) { exit 1 }
          Start-Process -Wait "$folder\uninstall.exe" /S
          if (Test-Path "$folder\wdview.exe") { exit 1 }
      - name: Use the app in the .dmg
        if: runner.os == 'macOS'
        run: |
          hdiutil attach -readonly -mountpoint "$RUNNER_TEMP/wdview" dist/wdview-*.dmg
          .venv/bin/python packaging/check.py --no-window \
            "$RUNNER_TEMP/wdview/wdview.app/Contents/MacOS/wdview"

      - uses: actions/upload-artifact@v4
        with:
          name: wdview-${{ runner.os }}
          path: dist/wdview[-_]*
          if-no-files-found: error

  draft-release:
    if: github.ref_type == 'tag'
    needs: [checks, installers]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: installers
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" --draft --verify-tag installers/*
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
