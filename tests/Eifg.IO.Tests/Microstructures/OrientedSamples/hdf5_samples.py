"""HDF5 files from h5py, among them some that are laid out like those of DREAM.3D."""

from typing import Any

import h5py
import numpy as np
from scipy.spatial.transform import Rotation

from samples import RANDOM, bunge, expect, means, scattered

LABELS = RANDOM.permutation(np.arange(3 * 4 * 5) % 6).reshape(3, 4, 5).astype("i4")
GRAINS = Rotation.random(6, RANDOM)
GRID = {"Spacing": [0.35, 0.5, 2], "Origin": [-1.1, 3, 0.25]}


def dream3d(name: str, arrays: dict[str, np.ndarray], nx: bool = False, size: Any = (5, 4, 3), **storage: Any) -> None:
    with h5py.File(name, "a") as file:
        volume = file.create_group(("DataStructure" if nx else "DataContainers") + f"/Volume {len(file) + 1}")
        geometry = {"DIMENSIONS": np.int64(size), **{key.upper(): np.float32(GRID[key]) for key in GRID}}
        for key, value in geometry.items():
            if nx:
                volume.attrs["_" + key] = value
            else:
                volume["_SIMPL_GEOMETRY/" + key] = value
        if nx:
            volume.attrs["Units"] = np.uint32([6])
        for key, value in {"Cells/FeatureIds": LABELS[..., None], **arrays}.items():
            volume.create_dataset(key, data=value, **storage)


def of_cells(values: np.ndarray, kind: str) -> np.ndarray:
    return values.reshape(*LABELS.shape, -1).astype(kind)


def write_dream3d() -> None:
    structures = {"Phase Data/CrystalStructures": np.uint32([[999], [1], [0], [8]])}
    stated = {label: GRAINS[label] for label in range(1, 6)}
    dream3d("six.dream3d", {
        "Cells/Phases": of_cells(LABELS > 0, "i4"),
        "Cells/EulerAngles": np.zeros((*LABELS.shape, 3), "f4"),
        "Cells/Fit": of_cells(LABELS / 4, "f4"),
        "Colonies/AvgEulerAngles": np.ones((9, 3), "f4"),
        "Grains/AvgEulerAngles": np.float32(bunge(GRAINS)),
        **structures,
    }, chunks=True, compression="gzip", shuffle=True)
    expect("six.dream3d", LABELS, stated, Void=0, Symmetry="Cubic", **GRID)

    dream3d("nx.h5", {
        "Grains/AvgQuats": np.float32(GRAINS.inv().as_quat()),
        "Grains/Phases": np.int32([[0], [2], [2], [2], [2], [2]]),
        **structures,
    }, nx=True, compression="gzip")
    expect("nx.h5", LABELS, stated, Void=0, Symmetry="Hexagonal", Unit="µm", **GRID)

    labels = LABELS.ravel()
    near, disguised = scattered(GRAINS[labels], "Hexagonal")
    dream3d("masked.dream3d", {
        "Cells/EulerAngles": of_cells(bunge(disguised), "f4"),
        "Cells/Phases": of_cells(0 * labels + 2, "i4"),
        "Cells/Mask": of_cells(labels > 0, "u1"),
        **structures,
    })
    expect("masked.dream3d", LABELS, means(labels, near, labels > 0), Void=0, Symmetry="Hexagonal",
           UpTo="Hexagonal", **GRID)

    dream3d("zero.dream3d", {
        "Cells/EulerAngles": of_cells(bunge(GRAINS[labels]), "f4"),
        "Cells/Phases": of_cells(1 + 2 * (labels > 3), "i4"),
        **structures,
    })
    expect("zero.dream3d", LABELS, {0: GRAINS[0], **stated}, OtherSymmetry="cubic and tetragonal", **GRID)

    for name, shape in (("section.dream3d", (4, 5, 1)), ("listed.dream3d", (20, 1))):
        dream3d(name, {"Cells/FeatureIds": LABELS[0].reshape(shape)}, size=(5, 4, 1))
        with h5py.File(name, "a") as file:
            file["DataContainers/Volume 1/_SIMPL_GEOMETRY/SPACING"][2] = 0
        expect(name, LABELS[:1], Spacing=[0.35, 0.5, 1], Origin=GRID["Origin"])

    dream3d("two.dream3d", {})
    dream3d("two.dream3d", {"Cells/FeatureIds": LABELS.T[..., None]}, size=(3, 4, 5))
    dream3d("nan.dream3d", {"Grains/EulerAngles": np.full((6, 3), np.nan)})
    dream3d("huge.dream3d", {}, size=(10**5,) * 3)
    dream3d("other-size.dream3d", {}, size=(3, 4, 5))


def write_plain() -> None:
    def plain(name: str, values: np.ndarray, version: str = "earliest", block: int = 0, **storage: Any) -> h5py.File:
        file = h5py.File(name, "w", libver=version, userblock_size=block)
        file.create_dataset("a/labels", data=values, **storage)
        expect(name, (values.T + 0).reshape((1,) * (3 - values.ndim) + values.shape[::-1]), IsBareShape=True)
        return file

    plain("block.hdf5", LABELS.astype("u2"), block=1024).close()
    plain("flat.h5", (LABELS[0] - 3).astype(">i8"), chunks=(3, 2), fletcher32=True).close()
    plain("line.h5", LABELS[0, 0].astype("f2") / 4, "latest", compression="gzip").close()
    plain("mask.h5", LABELS > 2).close()
    with plain("unwritten.h5", np.where(np.arange(4)[:, None] < 2, LABELS[0], 700)) as file:
        del file["a/labels"]
        file.create_dataset("a/labels", (4, 5), "i4", chunks=(2, 2), fillvalue=700)[:2] = LABELS[0, :2]
    with plain("zyx.h5", LABELS) as file:
        file["a/labels"].attrs["axes"] = "zyx"
        expect("zyx.h5", LABELS, IsBareShape=True)

    # A group keeps its links in one of three ways, by the library's version and their number.
    for name, version, more in (("old", "earliest", 0), ("compact", "latest", 0), ("dense", "latest", 20)):
        with plain(f"links-{name}.h5", LABELS, version) as file:
            group = file["a"]
            group["up"] = file["/"]
            group["lost"] = h5py.SoftLink("/nowhere")
            if version == "latest":
                group["self"] = h5py.SoftLink("self")
            file["b/away"] = h5py.ExternalLink(file.filename, "/b/away")
            for text in range(more + 1):
                group[f"text {text}"] = ["no", "numbers"]
            file["scalar"], file["four"], file["empty"] = 1, np.ones((1, 2, 3, 4)), np.ones(0)

    with plain("cycle.h5", LABELS) as file:
        file["self"] = h5py.SoftLink("self")
    plain("growing.h5", LABELS, "latest", chunks=(2, 2, 2), maxshape=(3, 9, 9)).close()
    plain("lzf.h5", LABELS, compression="lzf").close()
    plain("outside.h5", LABELS, external=[("outside.raw", 0, LABELS.nbytes)]).close()
    for name, side in (("huge.h5", 10**5), ("hollow.h5", 1000)):
        with h5py.File(name, "w") as file:
            file.create_dataset("labels", (side,) * 3, "i4", chunks=(8, 8, 8))
    with h5py.File("newer.h5", "w") as file:
        file.attrs.update(format_version=2, spacing_xyz=[1.0] * 3)
    h5py.File("nothing.h5", "w").close()


def write() -> None:
    write_dream3d()
    write_plain()
