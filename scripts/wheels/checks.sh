# Installs the wheels and tests them. Spark's tests and those on the real networks are left to
# .ci/run.

# Usage: install_wheel PLATFORM WHEEL_PLATFORM
# The platform's own pip installs the wheel, so it is the judge of the wheel's tag.
install_wheel() {
    local wheel predictions=$cache/python-$1/predictions.csv
    wheel=$(wheel_of "$2")
    install_dependencies "$1"
    python_on "$1" -m pip install --quiet --no-index --no-deps --no-compile --force-reinstall "$wheel"
    rm -f "$predictions"
    python_on "$1" -m trollsign predict examples/forum.csv -o "$predictions"
    test "$(wc -l < "$predictions")" -eq $((1 + $(grep -c ',$' examples/forum.csv)))
}

step_install_windows() { install_wheel windows windows; }
step_install_aarch64() { install_wheel aarch64 aarch64; }
step_install_newest() { install_wheel newest linux; }
step_install_oldest() { install_wheel oldest linux; }

# Usage: run_tests PLATFORM USUAL_ARGUMENT...
run_tests() {
    local platform=$1
    shift
    ((${#pytest_arguments[@]} == 0)) || set -- "${pytest_arguments[@]}"
    # A test that hangs or crashes takes only its worker with it, and the run goes on.
    python_on "$platform" -m pytest --verbose --tb=short --numprocesses 1 --timeout 600 \
        --durations 25 -o "cache_dir=$cache/python-$platform/pytest" --ignore tests/spark "$@"
}

step_test_newest() { run_tests newest tests; }
step_test_oldest() { run_tests oldest tests; }
step_test_windows() { run_tests windows tests; }

# QEMU is too slow for the longer tests of TrollStack, attributes and ratings. The contract tests
# and the saved files still cover those models. QEMU itself fails an assertion when a process forks
# while other threads run, so the test that does so is left out.
step_test_aarch64() {
    run_tests aarch64 tests/properties tests/io/test_{saving,old_files}.py \
        tests/models/test_{contract,blc,active,online,weighted,stream}.py \
        tests/models/stack/test_{stack,regression}.py tests/models/attributes/test_features.py \
        --deselect tests/models/test_online.py::test_threads_share_a_learner_and_may_pickle_or_fork_meanwhile
}

step_saved_files() {
    local action platform status=0
    rm -rf "$cache/saved"
    for action in save compare; do
        for platform in oldest newest windows aarch64; do
            python_on $platform scripts/wheels/saved_files.py $action "$cache/saved" $platform ||
                status=1
        done
    done
    return $status
}

step_workflow() {
    PATH=$cache/actionlint/bin:$PATH actionlint .github/workflows/*.yml
}
