#!/bin/sh
# Installs trollsign into a virtual environment ($VENV, or .venv) and runs every test.
# Arguments go to pytest, and $EXTRAS names more extras to install.
set -eu
cd "$(dirname "$0")/.."
venv=${VENV:-.venv}
python3 -m venv "$venv"
# Most installed modules are never imported, so Python compiles and keeps only those that are.
unset PYTHONDONTWRITEBYTECODE
"$venv/bin/python" -m pip install --quiet --no-compile ".[test${EXTRAS:+,$EXTRAS}]" &
installing=$!
# Downloads and linking leave a core idle, which the Rust tests can have.
status=0
CARGO_INCREMENTAL=0 cargo test --locked --package trollsign-core || status=$?
wait "$installing"
"$venv/bin/python" -m pytest --numprocesses auto --maxprocesses 4 --dist loadgroup "$@"
exit "$status"
