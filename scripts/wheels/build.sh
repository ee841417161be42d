# Builds the sdist, and from it a wheel for each platform.

declare -A WHEEL_TAGS=(
    [linux]=manylinux2014_x86_64
    [aarch64]=manylinux2014_aarch64
    [windows]=win_amd64
    [macos]=macosx_11_0_arm64
)

# Runs maturin with our own Rust. The caller's settings for Cargo must not reach a release.
run_maturin() (
    unset "${!CARGO_PROFILE_@}" "${!PYO3_@}" RUSTFLAGS
    PATH=$cache/rust/bin:$cache/tools/bin:$PATH maturin "$@"
)

step_sdist() {
    rm -rf dist/trollsign-* "$cache/unpacked"
    run_maturin sdist --out dist
    mkdir "$cache/unpacked"
    tar -xzf dist/trollsign-*.tar.gz --strip-components 1 -C "$cache/unpacked"
    # Only the files that differ get a new date, so Cargo compiles only what has changed.
    rsync --recursive --checksum --delete "$cache/unpacked/" "$cache/source"
}

# Usage: build_wheel PLATFORM MATURIN_ARGUMENT...
build_wheel() {
    local platform=$1
    shift
    rm -f dist/*"${WHEEL_TAGS[$platform]}"*.whl
    ls dist/trollsign-*.tar.gz
    cd "$cache/source"
    run_maturin build --release --out "$root/dist" --target-dir "$cache/cargo/$platform" "$@"
    wheel_of "$platform"
}

# Prints the path of a platform's wheel, and fails if there is none.
wheel_of() {
    ls "$root"/dist/trollsign-*-abi3-*"${WHEEL_TAGS[$1]}"*.whl
}

step_build_linux() {
    build_wheel linux --zig --target x86_64-unknown-linux-gnu --compatibility manylinux2014
}

step_build_aarch64() {
    build_wheel aarch64 --zig --target aarch64-unknown-linux-gnu --compatibility manylinux2014
}

# Arrow's time zone support names CoreFoundation, which only Apple's SDK has. We call nothing in it,
# so the linker is content with a stub that says where a Mac keeps it.
step_build_macos() {
    build_wheel macos --zig --target aarch64-apple-darwin \
        -- -C "link-arg=-F$root/scripts/wheels/frameworks"
}

# conda-forge has no standard library for MinGW, so it is compiled from its source.
step_build_windows() {
    RUSTC_BOOTSTRAP=1 build_wheel windows --target x86_64-pc-windows-gnu -Z build-std=std,panic_unwind
}
