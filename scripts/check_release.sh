#!/bin/sh
# Builds the sdist, and the Linux wheel from it. Then runs the main job from that wheel, outside
# the checkout, with no Rust and no extras. Needs maturin.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

(cd "$root" && maturin sdist --out "$work")
tar -xzf "$work"/trollsign-*.tar.gz -C "$work"
(cd "$work"/trollsign-*/ && maturin build --release --out "$work/wheels")

cd "$work"
python3 -m venv clean
cp "$root/examples/forum.csv" .
PATH=$work/clean/bin pip install --quiet --no-compile --only-binary :all: wheels/trollsign-*-abi3-manylinux*.whl
PATH=$work/clean/bin trollsign predict forum.csv -o predictions.csv
test "$(wc -l < predictions.csv)" -eq $((1 + $(grep -c ',$' forum.csv)))
echo "the wheel works: $(basename wheels/*.whl)"
