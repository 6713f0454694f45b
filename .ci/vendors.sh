#!/bin/bash
# Compiles the kernels of real jobs with AMD's and Intel's compilers, which need no card. It fails on an error, and on a
# spill in a 256³ job.
source "$(dirname "$0")/common.sh"
eifg=(dotnet src/Eifg.Cli/bin/Release/net10.0/Eifg.Cli.dll)

# Intel's packages are unpacked, not installed, so that the tests do not find a second OpenCL driver.
tools=$root/artifacts/vendors
if [ ! -d "$tools" ]; then
    mkdir -p "$scratch/packages" artifacts
    (
        cd "$scratch/packages"
        packages=(intel-opencl-icd libigc1 libigdfcl1 libigdgmm12 libopencl-clang14 libllvmspirvlib14 rocm-device-libs)
        apt-get download -qq "${packages[@]}" 2>/dev/null || { apt-get update -qq && apt-get download -qq "${packages[@]}"; }
        for package in *.deb; do dpkg -x "$package" unpacked; done
    )
    mv "$scratch/packages/unpacked" "$tools"
fi

kernels() {
    "${eifg[@]}" kernels "${@:2}" --backend opencl --out "$scratch/$1" >/dev/null
}

cube=domain.points=256,256,256
kernels eifg2 grain-coarsening --set "$cube"
kernels eifg2-single grain-coarsening --set "$cube" solver.precision=single
kernels controlled fine-coarsening
kernels family polycrystal-3d --set "$cube" domain.upper=256,256,256 fields.eta.count=32 time.scheme=eifg2
kernels boxes polycrystal-3d --set "$cube" domain.upper=256,256,256
kernels pairs read-shockley
# Odd and prime lengths, part-empty groups, and an axis of several passes.
kernels uneven grain-coarsening --set domain.points=105,17,20000

python3 .ci/vendor_compilers.py "$tools" --no-spill "$scratch"/{eifg2,eifg2-single,controlled,family,boxes,pairs} --may-spill "$scratch/uneven"
