# Sourced by the other scripts: goes to the project's root and offers the set-up steps.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

target=${CARGO_TARGET_DIR:-target}
window_packages=(build-essential pkg-config libwebkit2gtk-4.1-dev librsvg2-dev xdg-utils desktop-file-utils
  fonts-noto-core fonts-noto-cjk)
test_packages=(webkit2gtk-driver xvfb weston openbox xdotool strace xclip imagemagick
  dbus-x11 gnome-keyring libsecret-tools curl openssl python3-venv dunst faketime)

say() { printf '\n== %s\n' "$*" >&2; }
die() { printf 'error: %s\n' "$*" >&2; exit 1; }

command -v cargo >/dev/null || die "Rust is needed: see https://rustup.rs"

# Installs those of the given Debian packages that are missing.
install_packages() {
  if ! command -v apt-get >/dev/null; then
    say "This is not Debian or Ubuntu, so make sure that you have the likes of: $*"
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  say "Installing ${missing[*]}"
  if ((EUID != 0)); then
    command -v sudo >/dev/null || die "There is no sudo. As root, run: apt-get install ${missing[*]}"
    as_root=(sudo)
  fi
  "${as_root[@]}" apt-get update -qq || say "Some package lists could not be updated; trying with what there is"
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

install_node_packages() {
  node -e 'const [a, b] = process.versions.node.split("."); process.exit(a * 1000 + +b < 20019 ? 1 : 0)' 2>/dev/null ||
    die "Node.js 20.19 or later is needed"
  if [[ ! -d node_modules/eslint || package-lock.json -nt node_modules/.package-lock.json ]]; then
    say "Installing the Node packages"
    npm ci --include=dev --no-audit --no-fund >&2
  fi
}

# D2L's Python SDK and the other outside checkers.
install_python_packages() {
  if ! cmp -s tests/requirements.txt "$target/venv/requirements.txt"; then
    say "Installing the Python packages"
    python3 -m venv "$target/venv"
    "$target/venv/bin/pip" install --quiet --disable-pip-version-check -r tests/requirements.txt
    cp tests/requirements.txt "$target/venv/"
  fi
}

windows=x86_64-pc-windows-gnu
macos=aarch64-apple-darwin

# Defines `cross`, which is Cargo for other systems, with its output in $target/cross. Where rustup cannot add the
# given targets, Debian's Rust builds their standard library from its source.
install_cross_compiler() {
  install_packages gcc-mingw-w64-x86-64
  if command -v rustup >/dev/null && timeout 60 rustup target add "$@" >&2; then
    cross() { cargo "$1" --locked --target-dir "$target/cross" "${@:2}"; }
    return
  fi
  say "rustup did not add $*, so Debian's Rust is used"
  install_packages rustc-web cargo-web rust-web-src rust-web-clippy
  cross() {
    local cargo=/usr/bin/cargo
    [[ $1 != clippy ]] || cargo=/usr/bin/cargo-clippy
    CARGO=/usr/bin/cargo RUSTC=/usr/bin/rustc RUSTDOC=/usr/bin/rustdoc RUSTC_BOOTSTRAP=1 \
      "$cargo" "$1" --locked -Zbuild-std=std,panic_unwind --target-dir "$target/cross" "${@:2}"
  }
}
