# shellcheck shell=bash
# The Debian 12 packages behind each script, and how they are installed. Source this file.

# Compilers and linters lose much of their time to page faults, most of all in a virtual machine.
export GLIBC_TUNABLES=${GLIBC_TUNABLES-glibc.malloc.hugetlb=1:glibc.malloc.top_pad=67108864}

packages_for() {
  case "$1" in
    library)
      echo pkg-config libeigen3-dev libfmt-dev libhwy-dev libtbb-dev \
        libfftw3-dev libnanoflann-dev libstb-dev libspng-dev libturbojpeg0-dev libwebp-dev \
        libavcodec-dev libavformat-dev libavutil-dev libswscale-dev libassimp-dev libtinygltf-dev \
        libmeshoptimizer-dev nlohmann-json3-dev zlib1g-dev libswresample-dev \
        libopus-dev libboost-dev libssl-dev libnats-dev libqrencode-dev
      echo libopencv-imgproc-dev opencv-data libzxing-dev
      echo libtomlplusplus-dev libyaml-cpp-dev
      echo libjpeg-dev liblz4-dev libtiff-dev libdraco-dev libpugixml-dev
      ;;
    build)
      packages_for library
      echo g++ cmake ninja-build mold libcli11-dev
      # For the viewer.
      echo clang-19 lld-19 wasi-libc libc++-19-dev-wasm32 libc++abi-19-dev-wasm32 \
        libclang-rt-19-dev-wasm32
      command -v npm >/dev/null || echo nodejs npm
      ;;
    test)
      echo libgtest-dev libgmock-dev libembree-dev nats-server chromium
      echo libopenni2-dev libfreenect-dev python3 assimp-utils iproute2
      ;;
    python) echo pybind11-dev python3-dev python3-numpy ;;
    blender) echo blender python3-numpy ;;
    slurm) echo slurm-wlm iproute2 ;;
    package) echo dpkg-dev file ;;
    bench) echo libopen3d-dev libspectra-dev libzstd-dev nats-server iproute2 jq time ;;
    fuzz) echo libclang-rt-19-dev ffmpeg ;;
    lint) echo clang-format-19 clang-tidy-19 shellcheck jq git mypy ;;
  esac
}

# install_packages GROUP...: installs what is missing, as root or through sudo.
install_packages() {
  local group package missing=()
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian, so nothing is installed. scripts/packages.sh lists what is needed." >&2
    return
  fi
  for group in "$@"; do
    for package in $(packages_for "$group"); do
      if [[ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" != installed ]]; then
        missing+=("$package")
      fi
    done
  done
  ((${#missing[@]} > 0)) || return 0

  local as_root=(env DEBIAN_FRONTEND=noninteractive)
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "error: packages are missing and there is no sudo. As root, run:" >&2
      echo "  apt-get install ${missing[*]}" >&2
      return 1
    fi
    as_root=(sudo "${as_root[@]}")
  fi
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get -o DPkg::Lock::Timeout=300 update -qq >&2
  "${as_root[@]}" apt-get -o DPkg::Lock::Timeout=300 install -qq -y --no-install-recommends \
    "${missing[@]}" >&2
}

# find_ruff: prints the path of Ruff. Debian 12 has none, so it may have to come from conda-forge.
find_ruff() {
  local prefix=$PWD/.cache/ruff
  command -v ruff && return
  if [[ ! -x "$prefix/bin/ruff" ]]; then
    if ! command -v micromamba >/dev/null; then
      echo "error: Ruff is missing. Install it, or micromamba, which then fetches it." >&2
      return 1
    fi
    micromamba create -q -y -p "$prefix" -c conda-forge ruff >&2 || return
  fi
  echo "$prefix/bin/ruff"
}

# find_clang_tidy: prints the path of clang-tidy. Version 22 passes over the system's headers, and so
# takes a third of the time of Debian's, which serves where there is no micromamba.
find_clang_tidy() {
  local prefix=$PWD/.cache/clang-tidy
  if [[ ! -x "$prefix/bin/clang-tidy" ]] && command -v micromamba >/dev/null; then
    micromamba create -q -y -p "$prefix" -c conda-forge clang-tools=22.1 clang-22 >&2 || true
  fi
  if [[ -x "$prefix/bin/clang-tidy" ]]; then echo "$prefix/bin/clang-tidy"; else echo clang-tidy-19; fi
}
