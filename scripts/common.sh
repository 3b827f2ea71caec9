# shellcheck shell=bash
# What the scripts share: the Debian 12 packages, and the build. Sourcing this
# file moves to the project's root.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit

# Debian's python3-* packages load only here, whatever is first on PATH.
python=/usr/bin/python3
llvm_tools=/usr/lib/llvm-22/bin

build_packages=(
  ccache clang-22 cmake g++ libbz2-dev libcli11-dev libexpat1-dev
  libfast-float-dev libgtest-dev liblzma-dev libmetis-dev libmlir-22-dev
  libomp-22-dev libopenmpi-dev libptscotch-dev libxxhash-dev libzstd-dev lld-22
  llvm-22-dev llvm-22-tools mlir-22-tools ninja-build nlohmann-json3-dev
  openmpi-bin pybind11-dev python3-dev python3-pandas zlib1g-dev
)
test_packages=(
  bzip2 dpkg-dev file iproute2 libsimgrid-dev python3 python3-igraph
  python3-matplotlib python3-mpi4py python3-networkx python3-numpy python3-pip
  python3-psutil python3-scipy time xz-utils zstd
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

# Apache Arrow, for Parquet, is not in Debian. The tools of the build look for it
# here, and all else works without it.
install_arrow() {
  local folder=$PWD/build/lib/gm-arrow version
  [[ -e $folder/complete ]] && return
  if ! command -v micromamba >/dev/null; then
    echo "There is no micromamba, so Parquet needs a python3 with pyarrow." >&2
    return
  fi
  echo "Installing Apache Arrow from conda-forge"
  # With Debian's version, that Python can import our package too.
  version=$("$python" -c 'import sys; print("%d.%d" % sys.version_info[:2])')
  rm -rf "$folder"
  if micromamba create --yes --quiet --prefix "$folder" --override-channels \
    --channel conda-forge "python=$version" pyarrow-core libparquet pandas; then
    touch "$folder/complete"
  else
    rm -rf "$folder"
    echo "That failed, so Parquet needs a python3 with pyarrow." >&2
  fi
}

# build TARGET...
build() {
  [[ -f build/build.ninja ]] || cmake -S . -B build -G Ninja
  # A file that includes MLIR takes about a gigabyte to compile, so no more
  # jobs than cores.
  ninja -C build -j "$(nproc)" "$@"
}
