# Sourced by the other scripts: installs whatever the build lacks, and puts it on PATH.
# Nothing is installed without a line that says so, and no compiler is ever removed.

cd "$(dirname "${BASH_SOURCE[0]}")/../.." || exit

readonly wasm=wasm32-unknown-unknown
readonly trunk_version=0.21.14
readonly releases=${ECHELON_RELEASES:-https://github.com}
readonly cache=${XDG_CACHE_HOME:-$HOME/.cache}/echelon
export PATH="$cache/tools/bin:$PWD/node_modules/.bin:$PATH:$HOME/.cargo/bin"

say() { printf '==> %s\n' "$*" >&2; }
die() { printf 'error: %s\n' "$*" >&2; exit 1; }
has() { command -v "$1" >/dev/null; }
as_root() { if ((EUID == 0)); then "$@"; else sudo "$@"; fi; }

apt_install() {
  has apt-get || die "$* cannot be installed automatically on this system. Install it, then run this again."
  say "Installing Debian packages: $*"
  as_root apt-get update -qq >&2
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends --no-remove "$@" >&2 ||
    die "apt could not install $* without removing something, or at all. Install it yourself, then run this again."
}

# Whether the compiler that the arguments run is as new as Cargo.toml asks.
is_current() {
  local needed found
  needed=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
  found=$("$@" -V 2>/dev/null) || return 1
  printf '%s\n' "$needed" "$(cut -d' ' -f2 <<<"$found")" | sort -CV
}

# Whether the rustc on PATH is new enough and can link a wasm program, with clippy and rustfmt beside it.
rust_is_ready() {
  local probe status=0
  is_current rustc && cargo clippy -V &>/dev/null && cargo fmt --version &>/dev/null || return 1
  probe=$(mktemp -d)
  echo 'fn main() {}' | rustc --target $wasm -o "$probe/probe.wasm" - &>/dev/null || status=1
  rm -rf "$probe"
  return $status
}

rust_through_rustup() {
  if ! has rustup && ! has rustc && has curl; then
    say "Installing Rust with rustup"
    curl --proto '=https' -sSf --max-time 60 https://sh.rustup.rs | sh -s -- -y --no-modify-path >&2 || return 1
  fi
  has rustup || return 1
  if ! is_current rustc; then
    if ! is_current rustup run stable rustc; then
      say "Updating rustup's stable toolchain"
      rustup update --no-self-update stable >&2 || return 1
    fi
    # The default may be pinned to an old version, and is the user's to change.
    export RUSTUP_TOOLCHAIN=stable
    rust_is_ready && return
  fi
  say "Asking rustup for the wasm target, clippy and rustfmt"
  rustup target add $wasm >&2 && rustup component add clippy rustfmt >&2 && rust_is_ready
}

# Debian 12 ships a current compiler and the standard library's source, but no wasm build of it.
rust_through_debian() {
  say "rustup could not provide a current Rust for wasm; using Debian's packages instead"
  local packages=(rustc-web cargo-web rust-web-src rust-web-llvm rust-web-clippy rustfmt-web)
  dpkg -s "${packages[@]}" &>/dev/null || apt_install "${packages[@]}"
  # rust-lld is a link into a package that nothing depends on.
  [[ -e /usr/bin/rust-lld ]] || apt_install "$(readlink /usr/bin/rust-lld)"

  local libdir=/usr/lib/rustlib/$wasm/lib version work
  version=$(/usr/bin/rustc -V)
  if [[ $(cat "$libdir/built-by" 2>/dev/null) != "$version" ]]; then
    say "Building the standard library for wasm (about two minutes, once)"
    work=$(mktemp -d)
    printf '[package]\nname = "empty"\nedition = "2024"\n[lib]\npath = "lib.rs"\n' >"$work/Cargo.toml"
    touch "$work/lib.rs"
    (cd "$work" && RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 RUSTFLAGS=-Cembed-bitcode=yes \
      /usr/bin/cargo build --quiet --release --target $wasm --target-dir target -Zbuild-std=std,panic_abort >&2)
    rm -f "$work/target/$wasm/release/deps"/libempty-*
    as_root rm -rf "$libdir"
    as_root mkdir -p "$libdir"
    as_root cp "$work/target/$wasm/release/deps"/*.{rlib,rmeta} "$libdir"
    echo "$version" | as_root tee "$libdir/built-by" >/dev/null
    rm -rf "$work"
  fi

  mkdir -p "$cache/tools/bin"
  for tool in cargo rustc rustdoc cargo-clippy clippy-driver cargo-fmt rustfmt; do
    ln -sf "/usr/bin/$tool" "$cache/tools/bin/$tool"
  done
  hash -r
  rust_is_ready || die "Debian's Rust still cannot build for wasm. Install Rust with rustup, then run this again."
}

need_rust() {
  has cc || apt_install build-essential
  rust_is_ready || rust_through_rustup || rust_through_debian
}

need_node() {
  local needed="Node.js 20 or newer is needed" offered
  if ! has node; then
    has apt-get || die "$needed. Install it, then run this again."
    as_root apt-get update -qq >&2
    offered=$(LC_ALL=C apt-cache policy nodejs | sed -nE 's/^ *Candidate: ([0-9]+:)?([0-9]+).*/\2/p')
    ((${offered:-0} >= 20)) || die "$needed, and apt offers ${offered:-none}. Install it yourself, then run this again."
    apt_install nodejs
  fi
  (($(node -p 'parseInt(process.versions.node)') >= 20)) || die "$needed, and this is $(node -v)."
  # Some packages of Node.js include npm, and conflict with Debian's.
  has npm || apt_install npm
}

need_node_packages() {
  need_node
  if ! cmp -s package-lock.json node_modules/.installed-lock; then
    say "Installing npm packages"
    npm ci --no-audit --no-fund >&2
    cp package-lock.json node_modules/.installed-lock
  fi
}

# Debug builds of these tools take half as long to compile, and run fast enough.
cargo_tool() {
  say "Building $1 $2 (several minutes, once)"
  cargo install --quiet --debug --force --root "$cache/tools" "$1" --version "$2" "${@:3}" >&2
  hash -r
}

# This machine as release archives name it, given the C library that they use on Linux.
release_target() {
  local processor
  case $(uname -m) in
    x86_64 | amd64) processor=x86_64 ;;
    aarch64 | arm64) processor=aarch64 ;;
    *) return 1 ;;
  esac
  case $(uname -s) in
    Linux) echo "$processor-unknown-linux-$1" ;;
    Darwin) echo "$processor-apple-darwin" ;;
    *) return 1 ;;
  esac
}

reports() { [[ $("$1" --version 2>/dev/null) == "${1##*/} $2" ]]; }
sha256() { if has sha256sum; then sha256sum; else shasum -a 256; fi | cut -d' ' -f1; }
download() { curl -fsSL --connect-timeout 10 --speed-limit 1000 --speed-time 30 -o "$2" "$1"; }

# Installs a program from a release archive, or says why not and fails.
# Takes its path in the archive, its version, the archive's path, and the ending of the checksum file beside that.
released_tool() {
  local member=$1 version=$2 url=${releases%/}/$3 name=${1##*/} work fault=
  has curl && work=$(mktemp -d) || return 1
  say "Downloading $name $version"
  if ! download "$url.$4" "$work/checksum" || ! download "$url" "$work/archive"; then
    fault="could not be fetched with its checksum"
  elif [[ $(sha256 <"$work/archive") != "$(head -c 64 "$work/checksum")" ]]; then
    fault="does not match its published checksum"
  elif ! tar -xzf "$work/archive" -C "$work" "$member" || ! mkdir -p "$cache/tools/bin" ||
    ! install -m 755 "$work/$member" "$cache/tools/bin/$name"; then
    fault="could not be unpacked"
  elif ! reports "$cache/tools/bin/$name" "$version"; then
    rm -f "$cache/tools/bin/$name"
    fault="does not run on this system"
  fi
  rm -rf "$work"
  hash -r
  [[ -z $fault ]] || { say "$url $fault, and is not used"; return 1; }
}

download_trunk() {
  local target
  target=$(release_target gnu) &&
    released_tool trunk "$1" "trunk-rs/trunk/releases/download/v$1/trunk-$target.tar.gz" sha256
}

download_wasm_bindgen() {
  local folder
  folder=wasm-bindgen-$1-$(release_target musl) &&
    released_tool "$folder/wasm-bindgen" "$1" "wasm-bindgen/wasm-bindgen/releases/download/$1/$folder.tar.gz" sha256sum
}

need_bundler() {
  reports trunk $trunk_version || download_trunk $trunk_version || cargo_tool trunk $trunk_version --locked
  local version
  version=$(sed -n '/^name = "wasm-bindgen"$/{n;s/version = "\(.*\)"/\1/p;}' Cargo.lock)
  reports wasm-bindgen "$version" || download_wasm_bindgen "$version" ||
    cargo_tool wasm-bindgen-cli "$version" --bin wasm-bindgen
}

find_browser() {
  local name names=("${ECHELON_CHROMIUM:-}" chromium chromium-browser google-chrome)
  if [[ $(uname -s) == Darwin ]]; then
    for name in "Google Chrome" Chromium; do names+=({"$HOME",}"/Applications/$name.app/Contents/MacOS/$name"); done
  fi
  for name in "${names[@]}"; do
    if [[ -n $name ]] && has "$name"; then
      ECHELON_CHROMIUM=$(command -v "$name")
      export ECHELON_CHROMIUM
      return
    fi
  done
  return 1
}

need_browser() {
  # The subshell lets the message below follow apt's.
  find_browser || { has apt-get && (apt_install chromium) && find_browser; } ||
    die "No Chrome or Chromium was found. Install one, or set ECHELON_CHROMIUM to the path of its program."
}

# Installs the packages of a requirements file into the project's own Python environment.
need_python() {
  local environment=$cache/python marker
  marker=$environment/installed-$(basename "$1")
  if [[ ! -x $environment/bin/pip ]]; then
    python3 -c 'import ensurepip' &>/dev/null || apt_install python3-venv
    python3 -m venv --clear "$environment"
  fi
  if ! cmp -s "$1" "$marker"; then
    say "Installing the Python packages of $1"
    "$environment/bin/pip" install --quiet --disable-pip-version-check -r "$1" >&2
    cp "$1" "$marker"
  fi
  export PATH="$environment/bin:$PATH"
}

need_build_tools() {
  need_rust
  need_node_packages
  need_bundler
  node scripts/make-assets.js
}

# Trunk would build the page and its workers one after another, each on one core. They are named as it names them:
# with a package, their features would differ from its own, and it would build them all again.
build_programs() {
  local build=(cargo build --locked --target $wasm --profile)
  if [[ $1 == web ]]; then
    "${build[@]}" web --bin={figures,reader,worker} && "${build[@]}" page --bin=app
  else
    "${build[@]}" "$1" --bin={app,figures,reader,worker}
  fi
}
