# Installs the compilers, emulators and interpreters. Whatever is already there is kept.

OLDEST_PYTHON=3.11
NEWEST_PYTHON=3.14
# Each standard library must have exactly the version of the compiler.
RUST=1.94.0
DEBIAN_PACKAGES=(wine wine64 qemu-user gcc gcc-mingw-w64-x86-64-win32 libc6-arm64-cross rsync)
PYPI_PACKAGES=("maturin>=1.16,<2" "ziglang>=0.17,<0.18" uv)

install_debian_packages() {
    local as_root=()
    if dpkg --status "${DEBIAN_PACKAGES[@]}" > /dev/null 2>&1; then
        return
    fi
    ((EUID == 0)) || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq --no-install-recommends "${DEBIAN_PACKAGES[@]}"
}

# Usage: install_from_conda_forge FOLDER ARGUMENT...
# The folder is made again if the arguments have changed, or if the last attempt did not finish.
install_from_conda_forge() {
    local folder=$cache/$1
    shift
    if [[ -f $folder/requested && $(< "$folder/requested") == "$*" ]]; then
        return
    fi
    if ! command -v micromamba > /dev/null; then
        echo "micromamba is not on the PATH. It is needed to install Rust and Python for" \
            "other platforms from conda-forge. Install it, and run this check again." >&2
        return 1
    fi
    rm -rf "$folder"
    micromamba create --quiet --yes --prefix "$folder" --override-channels -c conda-forge "$@"
    echo "$*" > "$folder/requested"
}

step_tools() {
    install_debian_packages
    [[ -x $cache/tools/bin/pip ]] || python3 -m venv "$cache/tools"
    "$cache/tools/bin/pip" install --quiet "${PYPI_PACKAGES[@]}"
    install_from_conda_forge rust "rust=$RUST" "rust-src=$RUST" \
        "rust-std-aarch64-unknown-linux-gnu=$RUST" "rust-std-aarch64-apple-darwin=$RUST"
    install_from_conda_forge actionlint actionlint shellcheck
    install_from_conda_forge python-oldest "python=$OLDEST_PYTHON"
    install_from_conda_forge python-newest "python=$NEWEST_PYTHON"
    install_from_conda_forge python-windows --platform win-64 "python=$OLDEST_PYTHON"
    install_from_conda_forge python-aarch64 --platform linux-aarch64 "python=$OLDEST_PYTHON"
    set_up_native oldest
    set_up_native newest
    set_up_wine
    set_up_qemu
}
