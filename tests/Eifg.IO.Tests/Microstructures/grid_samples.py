"""What the scripts that write sample files share. They list in samples.json what each file must give."""
import json
import os
import sys
from pathlib import Path
from typing import Any, Sequence

import numpy as np

SAMPLES: dict[str, dict[str, Any]] = {}


def ramp(shape: Sequence[int], dtype: Any = "i4") -> np.ndarray:
    """Values, indexed [x, y, z], that tell the axes and the bytes apart, and that reach far into their type."""
    kind = np.dtype(dtype)
    numbers = np.random.default_rng(1).permutation(int(np.prod(shape))).reshape(shape)
    if kind.kind == "b":
        return numbers % 3 == 0
    if kind.kind == "f":
        return (numbers / 8 - 3).astype(kind)
    bits = min(8 * kind.itemsize, 52)
    return (numbers * 0x9E3779B97F4B % 2**bits - (2 ** (bits - 1) if kind.kind == "i" else 0)).astype(kind)


def array(name: str, values: np.ndarray, **more: Any) -> dict[str, Any]:
    """`more` may have spacing, origin, unit, type, isPointData, isBareShape, isUsual, void and orientations."""
    counts = [*values.shape, 1, 1][:3]
    return dict(name=name, counts=counts, type=values.dtype.name, values=(values.ravel("F") * 1).tolist()) | more


def gives(file: str, *arrays: dict[str, Any]) -> None:
    SAMPLES[file] = dict(arrays=arrays)


def refused(file: str, words: str, content: bytes | None = None) -> None:
    if content is not None:
        Path(file).write_bytes(content)
    SAMPLES[file] = dict(refusal=words)


def edited(file: str, old: bytes, new: bytes) -> bytes:
    content = Path(file).read_bytes()
    assert old in content, (file, old)
    return content.replace(old, new)


def write(*writers: Any) -> None:
    os.chdir(sys.argv[1])
    for writer in writers:
        writer()
    Path("samples.json").write_text(json.dumps(SAMPLES))
