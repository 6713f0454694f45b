#!/bin/bash
# The GPU tests that `dotnet test` leaves out, on the build of build.sh. Usage: slow.sh [FOLDER_FOR_RESULTS]
set -euo pipefail
cd "$(dirname "$0")/.."
# PoCL gives one buffer about a quarter of the machine's memory, so it is told of a machine on which that is enough.
HWLOC_SYNTHETIC="numa:1(memory=48GB) core:$(nproc) pu:1"
export HWLOC_SYNTHETIC
# With huge pages, buffers of 9 GB are far sooner mapped.
export GLIBC_TUNABLES=glibc.malloc.hugetlb=1
dotnet test tests/Eifg.Gpu.Tests/bin/Release/net10.0/Eifg.Gpu.Tests.dll --filter 'TestCategory=Slow&TestCategory!=Extra' \
    --logger "trx;LogFileName=slow.trx" --results-directory "${1:-artifacts/results}"
