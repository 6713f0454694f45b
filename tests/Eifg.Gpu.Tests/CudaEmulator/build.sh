#!/bin/sh
# Builds the emulated driver in FOLDER/driver, and a toolkit in FOLDER that CUDA_HOME can point to.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
mkdir -p "$1/driver" "$1/modules" "$1/lib64/stubs" "$1/include"
folder=$(cd "$1" && pwd)

# The interpreter itself, since a version manager's wrapper can take longer than a translation.
python=$(python3 -c 'import sys; print(sys.executable)')

library() {
    output=$1
    shift
    cc -shared -fPIC -O2 -U_FORTIFY_SOURCE -Wall -Werror -I"$here/include" -Wl,-soname,"$(basename "$output")" -o "$folder/$output" "$@"
}

# Kernels link against the driver alone, and get the maths library through it.
# As on a user's machine, only the driver's versioned name is on the run-time path.
library driver/libcuda.so.1 "$here/driver.c" "$here/modules.c" "$here/launch.c" "$here/memory.c" "$here/traffic.c" \
    -DPYTHON="\"$python\"" -DSOURCES="\"$here\"" -DFOLDER="\"$folder\"" -ldl -Wl,--no-as-needed -lm
ln -sf "$folder/driver/libcuda.so.1" "$folder/lib64/stubs/libcuda.so"
library lib64/libcudart.so "$here/toolkit.c" "$folder/driver/libcuda.so.1"
ln -sf libcudart.so "$folder/lib64/libnvrtc.so"
library lib64/libcufft.so.11 "$here/cufft.c" "$folder/driver/libcuda.so.1" -lm

cp "$here/include/cuda.h" "$folder/include"
for header in nvrtc.h cuda_runtime.h cuda_runtime_api.h cuComplex.h; do
    echo '#include "cuda.h"' >"$folder/include/$header"
done
