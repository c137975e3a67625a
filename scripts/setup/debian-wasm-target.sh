#!/usr/bin/env bash
# Installs Debian's rustc-web and compiles its standard library for wasm32-unknown-unknown.
# This is the way to that target where rustup is absent or cannot download it. Run it as root.
set -euo pipefail

triple=wasm32-unknown-unknown
destination=/usr/lib/rustlib/$triple/lib

apt_install() {
  DEBIAN_FRONTEND=noninteractive apt-get install --yes --quiet --no-install-recommends "$@"
}

apt-get update --quiet
apt_install rustc-web cargo-web rust-web-src rust-web-clippy rustfmt-web
llvm=$(/usr/bin/rustc -vV | sed -n 's/^LLVM version: \([0-9]*\).*/\1/p')
apt_install "lld-$llvm"

# Cargo compiles the standard library only on behalf of a crate, so it is given an empty one.
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export PATH=/usr/bin:$PATH RUSTC_BOOTSTRAP=1 CARGO_TARGET_DIR=$scratch/target
cd "$scratch"
cargo init --quiet --lib --vcs none --name placeholder

# Link-time optimisation reads the bitcode, and tests in a browser link the `test` crate.
export RUSTFLAGS='-Cembed-bitcode=yes -Zforce-unstable-if-unmarked'
cargo build --release --target "$triple" -Zbuild-std=std,panic_abort,test

rm -rf "$destination"
mkdir -p "$destination"
find "target/$triple/release/deps" \( -name '*.rlib' -o -name '*.rmeta' \) \
  ! -name 'libplaceholder-*' -exec cp -t "$destination" {} +

# An upgrade of rustc-web makes these files useless. The build compares this with the compiler.
rustc -V >"$destination/.built-by"
