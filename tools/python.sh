# Shared by the scripts, after firmware/toolchain.sh: Python packages, kept under target/.

# need_python NAME PACKAGE...: puts an environment that has them first on the PATH.
need_python() {
    local folder=$PWD/target/python-$1
    shift
    if [ "$(cat "$folder/packages" 2>/dev/null)" != "$folder $*" ]; then
        python3 -c 'import ensurepip' 2>/dev/null || install_packages python3 python3-venv
        python3 -m venv --clear "$folder"
        "$folder/bin/pip" install --quiet --disable-pip-version-check "$@" >&2
        echo "$folder $*" >"$folder/packages"
    fi
    PATH=$folder/bin:$PATH
}

# Builds of the module that are only for tests share one folder, and only the core is optimised.
share_wheel_builds() {
    export CARGO_TARGET_DIR=$PWD/target/wheel-builds MATURIN_PEP517_ARGS="--profile dev"
    export CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_PROFILE_DEV_DEBUG=false
}
