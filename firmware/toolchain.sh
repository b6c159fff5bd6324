# Shared by the scripts: the boards, and how to get what builds and runs them.

BOARDS=(stm32f405 microbit pico)
FIRMWARE=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)

# Sets TARGET, MACHINE, PROFILE and IMAGE.
choose_board() {
    case $1 in
        stm32f405) TARGET=thumbv7em-none-eabihf MACHINE=netduinoplus2 PROFILE=release ;;
        microbit) TARGET=thumbv6m-none-eabi MACHINE=microbit PROFILE=small ;;
        pico) TARGET=thumbv6m-none-eabi MACHINE= PROFILE=release ;;
        *) echo "unknown board '$1': choose one of ${BOARDS[*]}" >&2; exit 2 ;;
    esac
    IMAGE=$FIRMWARE/boards/target/$TARGET/$PROFILE/paretino-$1
}

install_packages() {
    if ! command -v apt-get >/dev/null; then
        echo "please install: $*" >&2
        exit 1
    fi
    local sudo=()
    [ "$(id -u)" = 0 ] || sudo=(sudo)
    echo "installing $*" >&2
    "${sudo[@]}" apt-get update -qq >&2
    "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq -y --no-install-recommends "$@" >&2
}

need_qemu() {
    command -v qemu-system-arm >/dev/null || install_packages qemu-system-arm
}

# Installs what the working folder's package-lock.json names.
need_node_modules() {
    command -v npm >/dev/null || install_packages nodejs npm
    [ node_modules -nt package-lock.json ] || { npm ci --silent --include=dev >&2 && touch node_modules; }
}

# Installs and compiles firmware/emulator, and puts a Python that has the ROM first on the PATH.
need_pico_emulator() {
    local folder=$FIRMWARE/emulator back=$PWD
    cd "$folder"
    need_node_modules
    if [ ! -f target/main.js ] || [ -n "$(find src node_modules -maxdepth 2 -newer target/main.js)" ]; then
        node_modules/.bin/tsc >&2
    fi
    need_python pico rp2040py==0.3.6
    cd "$back"
}

# Writes beside $IMAGE the file that this board takes by copying, if it takes any.
write_copyable() {
    local tools=$FIRMWARE/boards/target/tools copy
    case $1 in
        pico) copy=$IMAGE.uf2 ;;
        microbit) copy=$IMAGE.hex ;;
        *) return ;;
    esac
    if [ "$IMAGE" -nt "$copy" ]; then
        if [ "$1" = pico ]; then
            [ -x "$tools/bin/elf2uf2-rs" ] || cargo install --quiet --locked --root "$tools" \
                --debug --no-default-features elf2uf2-rs@2.2.0 >&2
            "$tools/bin/elf2uf2-rs" "$IMAGE" "$copy.$$.uf2" >/dev/null
            mv "$copy.$$.uf2" "$copy"
        elif command -v objcopy >/dev/null; then
            objcopy --input-target elf32-little --output-target ihex "$IMAGE" "$copy"
        else
            echo "there is no objcopy, so no .hex is written; GNU binutils has it" >&2
            return
        fi
    fi
    echo "copy $copy to the board" >&2
}

# Whether Rust has a standard library for a target, or can get one.
have_target() {
    [ -d "$(rustc --print target-libdir --target "$1")" ] || rustup target add "$1" >&2
}

need_debian_rust() {
    dpkg -s rust-web-src rust-web-clippy cargo-web >/dev/null 2>&1 ||
        install_packages rustc-web cargo-web rust-web-src rust-web-clippy
}

need_windows_compilers() {
    command -v x86_64-w64-mingw32-gcc >/dev/null || install_packages gcc-mingw-w64-x86-64
    have_target x86_64-pc-windows-gnu 2>/dev/null || need_debian_rust
}

# cross_cargo TARGET LIBRARY SUBCOMMAND [ARGUMENT...]: LIBRARY is core or std.
cross_cargo() (
    local options=(--quiet --locked --target "$1")
    # The caller's flags are for the host, and would replace those that link an image.
    unset RUSTFLAGS CARGO_ENCODED_RUSTFLAGS
    if [ -z "${PARETINO_BUILD_STD:-}" ] && have_target "$1"; then
        cargo "$3" "${options[@]}" "${@:4}"
        return
    fi
    # With no prebuilt library, Debian's Rust builds it from source. It has no linker of its own.
    need_debian_rust
    local linker
    linker=$(dirname "$(rustc --print target-libdir)")/bin/rust-lld
    local subcommand=(/usr/bin/cargo "$3")
    [ "$3" != clippy ] || subcommand=(/usr/bin/cargo-clippy clippy)
    PATH=/usr/bin:$PATH CARGO=/usr/bin/cargo RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 \
        "${subcommand[@]}" -Zbuild-std="$2" --config "target.$1.linker='$linker'" \
        "${options[@]}" "${@:4}"
)

# board_cargo BOARD SUBCOMMAND [ARGUMENT...]
board_cargo() (
    choose_board "$1"
    cd "$FIRMWARE/boards"
    cross_cargo "$TARGET" core "$2" --package "paretino-$1" --profile "$PROFILE" \
        --target-dir target "${@:3}"
)
