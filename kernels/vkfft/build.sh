#!/bin/sh
# Builds the VkFFT shim against the installed headers, into a folder where eifg finds it.
#
#   sh build.sh opencl|cuda [FOLDER]
#
# VKFFT_INCLUDE  the folder of vkFFT.h, if it is not installed (the vkFFT folder of a VkFFT checkout)
# CUDA_HOME      the CUDA toolkit, if it is neither /usr/local/cuda nor the distribution's
# CC, CFLAGS     the C compiler and its options
set -eu

fail() {
    echo "$1" >&2
    exit 2
}

backend=${1:-}
if [ "$(uname -s)" = Darwin ]; then
    system=macos data="$HOME/Library/Application Support" suffix=dylib
else
    system=linux data=${XDG_DATA_HOME:-$HOME/.local/share} suffix=so
fi
folder=${2:-${EIFG_VKFFT_DIR:-$data/eifg}}
cuda=${CUDA_HOME:-/usr/local/cuda}
compiler=${CC:-cc}

case $backend-$system in
opencl-macos)
    needs="Xcode's command line tools, and VKFFT_INCLUDE set to the vkFFT folder of VkFFT's source"
    set -- -DVKFFT_BACKEND=3 -framework OpenCL
    ;;
cuda-macos) fail "macOS has no CUDA. Build the shim for opencl." ;;
opencl-linux)
    needs="libvkfft-dev and ocl-icd-opencl-dev"
    set -- -DVKFFT_BACKEND=3 -lOpenCL
    ;;
cuda-linux)
    needs="libvkfft-dev and the CUDA toolkit"
    # The stub of the driver lets this link on a machine without a card; it is not on the run-time path.
    set -- -DVKFFT_BACKEND=1 -I"$cuda/include" -L"$cuda/lib64" -L"$cuda/lib64/stubs" -Wl,-rpath,"$cuda/lib64" \
        -lnvrtc -lcudart -lcuda
    ;;
*) fail "Usage: sh $0 opencl|cuda [FOLDER]" ;;
esac
command -v "$compiler" >/dev/null || fail "There is no C compiler named $compiler: install gcc or clang, or set CC."

library=$folder/libeifg_vkfft_$backend.$suffix
mkdir -p "$folder"
# The shim only writes kernels and queues them, so it gains nothing from optimisation.
# It is renamed into place, so that a running job keeps the one that it has loaded.
# shellcheck disable=SC2086
"$compiler" -shared -fPIC -fvisibility=hidden -w ${CFLAGS:-} \
    ${VKFFT_INCLUDE:+-I"$VKFFT_INCLUDE"} -idirafter /usr/include/vkFFT -idirafter /usr/local/include/vkFFT \
    "$(dirname "$0")/eifg_vkfft.c" -o "$library.new" "$@" -lm ||
    fail "The shim did not build. It needs $needs."
mv "$library.new" "$library"
echo "Built $library"
