#!/usr/bin/env bash
# The release check. It builds the sdist and every wheel into dist/, and tests each wheel that
# Linux can run. It needs Debian on x86-64, Python 3 and micromamba, and installs all other tools.
#
# Usage: scripts/check_wheels.sh [STEP...] [-- PYTEST_ARGUMENT...]
#
# With no step named, all of them run. Named steps use whatever earlier runs left in dist/, and
# arguments for pytest replace a step's usual choice of tests. Tools, compiled code and logs are
# kept in $TROLLSIGN_WHEELS_CACHE, or else in target/wheel-check.
set -euo pipefail
cd "$(dirname "$0")/.."
root=$PWD
cache=$(realpath -m "${TROLLSIGN_WHEELS_CACHE:-target/wheel-check}")
logs=$cache/logs

source scripts/wheels/tools.sh
source scripts/wheels/build.sh
source scripts/wheels/platforms.sh
source scripts/wheels/checks.sh

# The stages run in this order. The steps of one stage run two at a time, the longest first.
STAGES=(
    "tools"
    "sdist workflow"
    "build-windows build-linux build-aarch64 build-macos"
    "install-windows install-aarch64 install-newest install-oldest"
    "test-aarch64 test-windows test-newest test-oldest saved-files"
)
declare -A DESCRIPTIONS=(
    [tools]="the compilers, emulators and interpreters"
    [sdist]="the sdist, from which every wheel is built"
    [workflow]="linted only: the GitHub workflow, with actionlint"
    [build-windows]="the wheel for Windows x86-64, with MinGW"
    [build-linux]="the wheel for manylinux2014 x86-64"
    [build-aarch64]="the wheel for manylinux2014 aarch64"
    [build-macos]="built only, never run: the wheel for macOS arm64"
    [install-windows]="under Wine: pip install, then the main job"
    [install-aarch64]="under QEMU: pip install, then the main job"
    [install-newest]="natively, Python $NEWEST_PYTHON: pip install, then the main job"
    [install-oldest]="natively, Python $OLDEST_PYTHON: pip install, then the main job"
    [test-aarch64]="under QEMU: the property and saved-file tests, and most model tests"
    [test-windows]="under Wine: the test suite"
    [test-newest]="natively: the test suite, Python $NEWEST_PYTHON, newest dependencies"
    [test-oldest]="natively: the test suite, Python $OLDEST_PYTHON, lowest dependencies"
    [saved-files]="natively, under Wine and under QEMU: each scores the files of all"
)

parse_arguments() {
    chosen=()
    while (($#)) && [[ $1 != -- ]]; do
        if [[ ! -v DESCRIPTIONS[$1] ]]; then
            echo "There is no step called $1. The steps are: ${STAGES[*]}" >&2
            exit 2
        fi
        chosen+=("$1")
        shift
    done
    pytest_arguments=("${@:2}")
    if ((${#chosen[@]} == 0)); then
        read -ra chosen <<< "${STAGES[*]}"
    fi
}

# The step `test-windows` is the function `step_test_windows`. It stops at its first error.
run_step() {
    local step=$1 started=$SECONDS outcome=passed
    set +e
    (set -e; "step_${step//-/_}") < /dev/null > "$logs/$step.log" 2>&1
    (($? == 0)) || outcome=FAILED
    set -e
    printf '%-6s %-15s %4d s  %s\n' "$outcome" "$step" $((SECONDS - started)) \
        "${DESCRIPTIONS[$step]}" | tee "$logs/$step.outcome"
    [[ $outcome == passed ]] || tail -n 20 "$logs/$step.log" | sed 's/^/    /'
}

run_stage() {
    local step
    for step in $1; do
        [[ " ${chosen[*]} " == *" $step "* ]] || continue
        (($(jobs -rp | wc -l) < 2)) || wait -n
        rm -f "$logs/$step.outcome"
        run_step "$step" &
    done
    wait
}

print_summary() {
    local step status=0
    printf '\nSummary (the logs are in %s)\n' "$logs"
    for step in "${chosen[@]}"; do
        cat "$logs/$step.outcome"
        grep -q ^passed "$logs/$step.outcome" || status=1
        sed -nE 's/^=* ([0-9]+ (passed|failed).* in [0-9.]+s).*/       \1/p' "$logs/$step.log"
    done
    echo "Not run: macOS, Windows itself, Spark, and the tests on the real networks."
    echo "Tests that need Chromium or LibreOffice run only natively, if those are installed."
    return $status
}

parse_arguments "$@"
mkdir -p "$logs" dist
# Bash starts background jobs with Ctrl-C ignored, so the steps have to be ended from here.
trap 'trap - INT; kill 0' INT
for stage in "${STAGES[@]}"; do
    run_stage "$stage"
done
print_summary
