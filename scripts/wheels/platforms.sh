# Gives each platform a `python` command, $cache/python-PLATFORM/run, and installs packages for it.

# Usage: write_launcher PLATFORM < SHELL_LINES
write_launcher() {
    local launcher=$cache/python-$1/run
    { echo '#!/usr/bin/env bash'; cat; } > "$launcher.new"
    chmod +x "$launcher.new"
    mv "$launcher.new" "$launcher"
}

set_up_native() {
    write_launcher "$1" <<< "exec '$cache/python-$1/bin/python' \"\$@\""
}

# With -0, `sys.executable` names the launcher, so the tests' subprocesses are emulated too. The
# default CPU has pointer authentication and vector extensions, which are very slow to emulate.
set_up_qemu() {
    local prefix=$cache/python-aarch64
    write_launcher aarch64 << END
exec qemu-aarch64 -cpu neoverse-n1 -L /usr/aarch64-linux-gnu -0 '$prefix/run' \\
    '$prefix/bin/python' "\$@"
END
}

set_up_wine() {
    local prefix=$cache/python-windows
    # micromamba puts pip where Linux would have it, and Wine cannot tell `lib` from `Lib`.
    rm -rf "${prefix:?}/lib"
    # Rust's standard library takes random numbers from a DLL that Wine 8 lacks.
    x86_64-w64-mingw32-gcc -shared -nostdlib -Wl,--entry=0 -o "$prefix/bcryptprimitives.dll" \
        scripts/wheels/bcryptprimitives.def
    # NumPy needs functions that only Microsoft's own C runtime has, which conda-forge provides.
    cat > "$prefix/environment" << END
export WINEPREFIX='$cache/wine' WINEDEBUG=-all WINEDLLOVERRIDES='ucrtbase=n,b;mscoree,mshtml='
export WINEPATH='Z:$prefix;Z:$prefix/Library/bin;Z:$prefix/Scripts' LC_ALL=C.UTF-8
END
    # Under Wine, Python does not start if its output is redirected to a file. A pipe works.
    write_launcher windows << END
source '$prefix/environment'
set -o pipefail
/usr/lib/wine/wine64 '$prefix/python.exe' "\$@" 2>&1 | cat
END
    if [[ ! -f $cache/wine/ready ]]; then
        (
            source "$prefix/environment"
            /usr/lib/wine/wine64 wineboot --init
            /usr/lib/wine/wine64 winecfg -v win10
        )
        touch "$cache/wine/ready"
    fi
    [[ -d $prefix/Lib/site-packages/pip ]] || python_on windows -m ensurepip
}

# Usage: python_on PLATFORM ARGUMENT...
python_on() (
    local launcher=$cache/python-$1/run
    shift
    # Emulated imports are slow, so bytecode is kept. No setting of the caller's reaches the tests.
    unset "${!PYTHON@}" "${!TROLLSIGN_@}" "${!PIP_@}"
    exec "$launcher" "$@"
)

# Installs what the wheel and its tests need. uv runs natively, whatever the platform.
install_dependencies() {
    local prefix=$cache/python-$1 options
    case $1 in
        newest) options=(--python "$prefix/bin/python") ;;
        oldest) options=(--python "$prefix/bin/python" --resolution lowest-direct) ;;
        windows) options=(--target "$prefix/Lib/site-packages" --python-platform windows) ;;
        aarch64)
            options=(--target "$prefix/lib/python$OLDEST_PYTHON/site-packages")
            options+=(--python-platform aarch64-manylinux_2_28)
            ;;
    esac
    [[ ${options[0]} == --python ]] || options+=(--python "$cache/python-oldest/bin/python")
    "$cache/tools/bin/uv" pip install --cache-dir "$cache/uv" --system-certs --upgrade \
        --only-binary :all: "${options[@]}" --requirements pyproject.toml --extra test
}
