"""Raster tessellations, as Neper's manual describes them."""

from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

from samples import RANDOM, bunge, expect, means, scattered

# The first bytes of binary data are those of a new line and a space.
CELLS = np.concatenate([[10, 32], RANDOM.permutation(np.arange(118) % 40 + 1)]).reshape(4, 5, 6)
GRAINS = Rotation.random(40, RANDOM)
TYPES = {"binary8": "u1", "binary16": "<u2", "binary16_big": ">u2", "binary32": "<i4", "binary32_big": ">i4"}
GRID = {"Spacing": [0.5, 0.25, 2], "Origin": [1, -2, 3]}


def described(rotations: Rotation, descriptor: str) -> np.ndarray:
    x, y, z, w = rotations.as_quat().T
    vector = rotations.as_rotvec()
    angle = np.linalg.norm(vector, axis=1, keepdims=True)

    # Roe turns about z, y and z, and Kocks counts the last angle from the other side.
    roe = rotations.as_euler("ZYZ", degrees=True)
    return {
        "rodrigues": vector / angle * np.tan(angle / 2),
        "euler-bunge": np.degrees(bunge(rotations)),
        "euler-roe": roe,
        "euler-kocks": roe * [1, 1, -1] + [0, 0, 180],
        "rotmat": rotations.inv().as_matrix(),
        "axis-angle": np.hstack([vector / angle, np.degrees(angle)]),
        "quaternion": np.stack([w, x, y, z], axis=1),
    }[descriptor]


def text(values: np.ndarray) -> str:
    return " ".join(map(str, values.ravel().tolist())) + "\n"


def data(cells: np.ndarray, form: str = "ascii") -> bytes:
    return text(cells).encode() if form == "ascii" else cells.astype(TYPES[form]).tobytes() + b"\n"


def tesr(name: str, fields: str, blocks: bytes, version: str = "2.2", general: str = "") -> None:
    general = general or "3\n   6 5 4\n   0.5 0.25 2\n  *origin\n   1 -2 3"
    head = f"***tesr\n **format\n   {version}\n **general\n   {general}\n"
    Path(name).write_bytes((head + (fields and f" **cell\n   40\n{fields}")).encode() + blocks + b"***end\n")


def write() -> None:
    plain = b" **data\n   ascii\n" + data(CELLS)
    stated = {cell + 1: GRAINS[cell] for cell in range(40)}
    for descriptor in ("rodrigues", "euler-bunge", "euler-roe", "euler-kocks", "rotmat", "axis-angle", "quaternion"):
        for version, word, rotations in (
            ("2.2", "", GRAINS), ("2.2", ":passive", GRAINS), ("2.2", ":active", GRAINS.inv()),
            ("2.1", "", GRAINS), ("2.1", ":active", GRAINS), ("2.1", ":passive", GRAINS.inv()),
        ):
            name = f"{descriptor}-{version}-{word[1:]}.tesr"
            fields = f"  *ori\n   {descriptor}{word}\n{text(described(rotations, descriptor))}  *crysym\n   triclinic\n"
            tesr(name, fields, plain, version)
            expect(name, CELLS, stated, **GRID)

    for form in TYPES:
        cells = CELLS if form == "binary8" else np.where(CELLS == 7, 40000, CELLS)
        tesr(f"{form}.tesr", "", f" **data\n   {form}\n".encode() + data(cells, form))
        expect(f"{form}.tesr", cells, **GRID)

    Path("beside.raw").write_bytes(data(CELLS, "binary16")[:-1])
    tesr("beside.tesr", "", b" **data\n   binary16\n  *file beside.raw\n")
    expect("beside.tesr", CELLS, **GRID)

    # Two axes, version 2.0, and labels of its own.
    ids, flat = np.concatenate([[0], RANDOM.permutation(40) + 500]), np.where(CELLS[0] > 30, 0, CELLS[0])
    fields = f"  *id\n{text(ids[1:])}  *seed\n{text(np.ones((40, 4)))}  *ori\n   e\n"
    fields += f"{text(described(GRAINS, 'euler-bunge'))}  *crysym\n   hexagonal\n"
    tesr("flat.tesr", fields, b" **data\n" + data(flat, "binary8"), "2.0 binary8", "2\n 6 5\n 0.5 0.25\n *hasvoid 1")
    expect("flat.tesr", ids[flat][None], {ids[cell]: stated[cell] for cell in stated},
           Spacing=[0.5, 0.25, 1], Void=0, Symmetry="Hexagonal")

    # Orientations for each voxel, some of which are not defined.
    cells = CELLS.ravel() % 4
    near, disguised = scattered(GRAINS[cells], "Cubic")
    is_defined = RANDOM.rand(len(cells)) < 0.8
    numbers = np.where(is_defined[:, None], described(disguised, "quaternion"), 0)
    for form, block in (("ascii", data(numbers)), ("binary16", numbers.astype("<f8").tobytes() + b"\n")):
        blocks = b" **data\n   ascii\n" + data(cells) + f" **oridata\n   quaternion:passive\n   {form}\n".encode()
        blocks += block + b" **oridef\n   ascii\n" + data(is_defined + 0)
        tesr(f"voxels-{form}.tesr", "  *crysym\n   cubic\n", blocks)
        expect(f"voxels-{form}.tesr", cells.reshape(CELLS.shape), means(cells, near, is_defined & (cells > 0)),
               Void=0, Symmetry="Cubic", UpTo="Cubic", **GRID)

    # No grains: they are the two halves of each row.
    halves = np.indices(CELLS.shape)[2] // 3 + 1
    blocks = b" **oridata\n   rodrigues\n   ascii\n" + data(described(GRAINS[halves.ravel() - 1], "rodrigues"))
    tesr("scan.tesr", "  *crysym\n   cubic\n", blocks)
    expect("scan.tesr", halves, {1: GRAINS[0], 2: GRAINS[1]}, Symmetry="Cubic", IsScan=True, **GRID)
