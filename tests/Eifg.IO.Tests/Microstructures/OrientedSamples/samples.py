"""What the writers of sample files share. Orientations are SciPy's rotations from the crystal to the sample."""

from typing import Any

import numpy as np
from scipy.spatial.transform import Rotation

GROUPS = {"Cubic": Rotation.create_group("O"), "Hexagonal": Rotation.create_group("D6")}
RANDOM = np.random.RandomState(17)

# What a reader must find, by the name of the file.
EXPECTED: dict[str, dict[str, Any]] = {}


def expect(file: str, values: np.ndarray, rotations: dict[int, Rotation] | None = None, **facts: Any) -> None:
    """Notes the values of a file's usual array, which are indexed [z, y, x], and whatever else it states."""
    EXPECTED[file] = {
        "Counts": values.shape[::-1],
        "Values": values.ravel().tolist(),
        "Orientations": rotations and {int(label): each.as_quat().tolist() for label, each in rotations.items()},
        **facts,
    }


def bunge(rotations: Rotation) -> np.ndarray:
    """Bunge's angles, in radians from 0."""
    return rotations.as_euler("ZXZ") % (2 * np.pi)


def scattered(rotations: Rotation, symmetry: str) -> tuple[Rotation, Rotation]:
    """Each rotation moved by about half a degree; and the same, each in a random one of its equivalent forms."""
    near = rotations * Rotation.from_rotvec(RANDOM.normal(0, 0.005, (len(rotations), 3)))
    group = GROUPS[symmetry]
    return near, near * group[RANDOM.randint(len(group), size=len(near))]


def means(labels: np.ndarray, rotations: Rotation, kept: np.ndarray) -> dict[int, Rotation]:
    """Each label's mean rotation, over the cells that are kept."""
    return {label: rotations[np.flatnonzero(kept & (labels == label))].mean() for label in np.unique(labels[kept])}
