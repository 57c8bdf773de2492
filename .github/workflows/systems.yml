name: Three systems

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

env:
  QT_LIBRARIES: >-
    libegl1 libgl1 libglib2.0-0 libdbus-1-3 libxkbcommon0 libfontconfig1 fonts-noto-core
    libxcb-cursor0 libxcb-icccm4 libxcb-image0 libxcb-keysyms1 libxcb-render-util0
    libxcb-shape0 libxcb-xkb1 libxkbcommon-x11-0 xvfb

jobs:
  tests:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-24.04, windows-latest, macos-latest]
        python: ["3.11", "3.14"]
        include:
          - {system: macos-15-intel, python: "3.13"}
    runs-on: ${{ matrix.system }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - if: runner.os == 'Linux'
        run: sudo apt-get update && xargs sudo apt-get install -y <<< "$QT_LIBRARIES"
      - run: python packaging/run.py test

  linux:
    runs-on: ubuntu-24.04
    # A Linux bundle runs only on systems as new as the one that built it.
    container: python:3.13-bookworm
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0
      - shell: bash
        run: |
          git config --global --add safe.directory "*"
          apt-get update && xargs apt-get install -y xauth <<< "$QT_LIBRARIES"
          xvfb-run python packaging/installs.py --keep dist
      - uses: actions/upload-artifact@v6
        with:
          name: release-linux
          path: dist
          if-no-files-found: error
      - uses: actions/upload-artifact@v6
        with:
          name: fonts
          path: /usr/share/fonts/truetype/noto/Noto*-Regular.ttf
          if-no-files-found: error

  windows-and-macos:
    needs: linux # for the fonts that a bundle brings
    strategy:
      fail-fast: false
      matrix:
        include:
          - {system: windows-latest, kinds: wheel git windows}
          - {system: macos-latest, kinds: wheel git bundle}
          - {system: macos-15-intel, kinds: wheel git bundle}
    runs-on: ${{ matrix.system }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - uses: actions/download-artifact@v7
        with:
          name: fonts
          path: ${{ runner.temp }}/fonts
      - if: runner.os == 'Windows'
        run: choco install nsis --yes
      - run: python packaging/installs.py ${{ matrix.kinds }} --keep dist
        env:
          TAGLOOM_FONTS: ${{ runner.temp }}/fonts
      - uses: actions/upload-artifact@v6
        with:
          name: release-${{ matrix.system }}
          path: dist
          if-no-files-found: error

  release:
    if: github.ref_type == 'tag'
    needs: [tests, linux, windows-and-macos]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          pattern: release-*
          merge-multiple: true
          path: dist
      - run: gh release create "$GITHUB_REF_NAME" dist/* --repo "$GITHUB_REPOSITORY" --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}

  wheels:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: python packaging/run.py wheels
