# shellcheck shell=bash
# What the scripts share: the Debian 12 packages, and the build. Sourcing this
# file moves to the project's root.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit

# Debian's python3-* packages load only here, whatever is first on PATH.
python=/usr/bin/python3
llvm_tools=/usr/lib/llvm-22/bin

build_packages=(
  ccache clang-22 cmake g++ libcli11-dev libfast-float-dev libgtest-dev
  libmetis-dev libmlir-22-dev libomp-22-dev libopenmpi-dev libptscotch-dev
  libxxhash-dev libzstd-dev lld-22 llvm-22-dev llvm-22-tools mlir-22-tools
  ninja-build nlohmann-json3-dev openmpi-bin zlib1g-dev
)
test_packages=(
  dpkg-dev file iproute2 libsimgrid-dev python3 python3-igraph
  python3-matplotlib python3-networkx python3-numpy python3-pandas
  python3-psutil python3-scipy time zstd
)
lint_packages=(clang-format-22 clang-tidy-22 flake8 mypy shellcheck)
bench_packages=(
  libboost-graph-parallel-dev libboost-mpi-dev libboost-serialization-dev
)
export python llvm_tools build_packages test_packages lint_packages \
  bench_packages

# install_missing PACKAGE...
install_missing() {
  local package missing=() as_root=()
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian; going on as if it had: $*" >&2
    return
  fi
  for package; do
    if [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) != \
      installed* ]]; then
      missing+=("$package")
    fi
  done
  ((${#missing[@]} > 0)) || return 0

  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "error: there is no sudo; as root, run:" \
        "apt-get install ${missing[*]}" >&2
      return 1
    fi
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}"
  # One unreachable source should not stop an install that others can serve.
  "${as_root[@]}" apt-get update -qq || true
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# build TARGET...
build() {
  [[ -f build/build.ninja ]] || cmake -S . -B build -G Ninja
  # A file that includes MLIR takes about a gigabyte to compile, so no more
  # jobs than cores.
  ninja -C build -j "$(nproc)" "$@"
}
