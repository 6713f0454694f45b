"""Compiles the folders that `eifg kernels` writes with AMD's and Intel's compilers, and prints the registers used."""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

# The cards for each of the command's folders. Intel's later cards have no double.
TARGETS = {"opencl": ["gfx906", "gfx90a", "gfx1030", "skl"], "opencl-no-double": ["tgllp", "dg2"]}


@dataclass
class Outcome:
    """The vector registers of a thread on AMD's cards, or the SIMD width on Intel's; and the bytes spilt."""

    figure: int
    spilt: int


def run(command: list[str], folder: str, libraries: Path) -> str:
    result = subprocess.run(
        command, cwd=folder, env=os.environ | {"LD_LIBRARY_PATH": str(libraries)}, capture_output=True, text=True, check=False
    )
    if result.returncode != 0:
        sys.exit(f"{' '.join(command)} failed:\n{result.stdout}{result.stderr}")
    return result.stdout + result.stderr


def number(pattern: str, text: str) -> int:
    found = re.search(pattern, text)
    if found is None:
        sys.exit(f"The compiler's output has no '{pattern}'.")
    return int(found[1])


def compile_kernel(tools: Path, kernel: Path, target: str) -> Outcome:
    libraries = tools / "usr/lib/x86_64-linux-gnu"
    with tempfile.TemporaryDirectory() as folder:
        if target.startswith("gfx"):
            options = f"-x cl -cl-std=CL1.2 -target amdgcn-amd-amdhsa -mcpu={target} -O3 -S -o -".split()
            text = run(["clang-15", *options, f"--rocm-device-lib-path={libraries}/amdgcn/bitcode", str(kernel)], folder, libraries)
            return Outcome(number(r"; NumVgprs: (\d+)", text), number(r"; ScratchSize: (\d+)", text))
        options = f"-device {target} -options -cl-std=CL3.0 --format zebin -output kernel -output_no_suffix".split()
        run([str(tools / "usr/bin/ocloc"), "compile", "-file", str(kernel), *options], folder, libraries)
        text = Path(folder, "kernel").read_text(encoding="latin-1")
        spills = re.findall(r"usage: +(?:spill_fill_space|single_space|private_space)\s+size: +(\d+)", text)
        return Outcome(number(r"simd_size: +(\d+)", text), sum(map(int, spills)))


def spills_in(tools: Path, job: Path) -> list[str]:
    """Compiles one job's kernels for every card, and lists those that spill."""
    spills = []
    if not any(job.glob("opencl/*.cl")):
        sys.exit(f"{job} has no kernels.")
    for folder in sorted(job.iterdir()):
        kernels = sorted(folder.glob("*.cl"))
        for target in TARGETS[folder.name]:
            with ThreadPoolExecutor(os.cpu_count()) as pool:
                outcomes = list(pool.map(compile_kernel, [tools] * len(kernels), kernels, [target] * len(kernels)))
            figures = [outcome.figure for outcome in outcomes]
            found = [f"{job.name}/{kernel.name} spills {outcome.spilt} bytes on {target}"
                     for kernel, outcome in zip(kernels, outcomes) if outcome.spilt]
            summary = f"at most {max(figures)} VGPRs" if target.startswith("gfx") else f"SIMD{min(figures)} or wider"
            print(f"{job.name:13} {target:8} {len(kernels)} kernels, {summary}, {len(found)} spill")
            spills += found
    return spills


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tools", type=Path, help="where the vendors' packages are unpacked")
    parser.add_argument("--no-spill", type=Path, nargs="*", default=[], help="jobs in which a spill is a failure")
    parser.add_argument("--may-spill", type=Path, nargs="*", default=[], help="jobs that need only compile")
    arguments = parser.parse_args()
    tools = arguments.tools.resolve()
    spills = [spill for job in arguments.no_spill for spill in spills_in(tools, job.resolve())]
    for job in arguments.may_spill:
        spills_in(tools, job.resolve())
    if spills:
        sys.exit("\n".join(spills))


if __name__ == "__main__":
    main()
