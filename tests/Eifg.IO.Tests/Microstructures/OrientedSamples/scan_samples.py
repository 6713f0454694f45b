"""EBSD scans, and their grains by a segmentation that knows points only by their coordinates."""

from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree
from scipy.spatial.transform import Rotation

from samples import GROUPS, RANDOM, bunge, expect, means, scattered


def lattice(counts: tuple[int, ...], steps: list[float]) -> np.ndarray:
    return np.indices(counts[::-1]).reshape(3, -1).T[:, ::-1] * steps


class Scan:
    """Random grains, of which two differ by 8°; lone points of other orientations; and holes that are unindexed."""

    def __init__(self, counts: tuple[int, ...], steps: list[float], symmetries: list[str], stagger: int | None = None):
        self.places = lattice(counts, steps)
        self.counts, self.steps, self.symmetries = counts, steps, symmetries
        if stagger is not None:
            self.places[:, 0] += (np.round(self.places[:, 1] / steps[1]) + stagger) % 2 * steps[0] / 2
            self.places = self.places[self.places[:, 0] < (counts[0] - 0.9) * steps[0]]
            self.counts = (counts[0], round((counts[1] - 1) * steps[1] / steps[0]) + 1, 1)
            self.steps = [steps[0]] * 3
        count = len(self.places)
        grain = cKDTree(self.places[RANDOM.choice(count, 7, replace=False)]).query(self.places)[1]
        self.phases = 1 + grain % len(symmetries)

        # Grains 0 and 1 have one orientation, so that only a phase can part them.
        quaternions = Rotation.random(7, RANDOM).as_quat()
        quaternions[1] = quaternions[0]
        quaternions[2] = (Rotation(quaternions[0]) * Rotation.from_euler("y", 8, degrees=True)).as_quat()
        is_lone = RANDOM.rand(count, 1) < 0.03
        ideal = Rotation(np.where(is_lone, Rotation.random(count, RANDOM).as_quat(), quaternions[grain]))
        self.angles = np.choose(self.phases[:, None] - 1, [bunge(scattered(ideal, each)[1]) for each in symmetries])
        hole = np.linalg.norm(self.places - self.places[count // 2 + 3], axis=1) < 3.1 * steps[0]
        self.phases[hole | (RANDOM.rand(count) < 0.05)] = 0
        in_steps = self.places / (steps if stagger is None else steps[0])
        self.pairs = cKDTree(in_steps).query_pairs(1.01, output_type="ndarray")

    def expect(self, name: str, threshold: float = 5, fills: bool = True, least: int = 1, **facts: Any) -> None:
        rotations, count = Rotation.from_euler("ZXZ", self.angles), len(self.places)
        joined = np.zeros(len(self.pairs), bool)
        a, b = self.pairs.T
        for phase, symmetry in enumerate(self.symmetries, 1):
            angle = np.min([(rotations[a].inv() * rotations[b] * s).magnitude() for s in GROUPS[symmetry]], axis=0)
            joined |= (self.phases[a] == phase) & (self.phases[b] == phase) & (np.degrees(angle) < threshold)
        labels = 1 + connected_components(coo_matrix((joined[joined], (a[joined], b[joined])), (count, count)))[1]
        labels[(self.phases == 0) | (np.bincount(labels)[labels] < least)] = 0

        # Each point in the form that is nearest to its grain's first.
        forms = rotations.as_quat()
        for label in np.unique(labels[labels > 0]):
            own = np.flatnonzero(labels == label)
            group = GROUPS[self.symmetries[self.phases[own[0]] - 1]]
            all_forms = np.array([(rotations[own] * s).as_quat() for s in group])
            forms[own] = all_forms[np.abs(all_forms @ forms[own[0]]).argmax(axis=0), range(len(own))]

        def nearest(sources: np.ndarray, targets: np.ndarray) -> list[list[int]]:
            tree = cKDTree(sources)
            return tree.query_ball_point(targets, tree.query(targets)[0] + 1e-9)

        kept = np.flatnonzero((labels > 0) | (not fills))
        filled = [labels[kept[near]] for near in nearest(self.places[kept], self.places)]
        cells = nearest(self.places, lattice(self.counts, self.steps))
        choices = [np.unique(np.concatenate([filled[point] for point in near])).tolist() for near in cells]
        origin = [2 - self.steps[0] / 2, -1 - self.steps[1] / 2, -self.steps[2] / 2 if self.counts[2] > 1 else 0]
        facts = {"Symmetry": self.symmetries[0], "Unit": "µm", "UpTo": self.symmetries[0], **facts}
        expect(name, np.zeros(self.counts[::-1]), means(labels, Rotation(forms), labels > 0), Choices=choices,
               Spacing=self.steps, Origin=origin, IsScan=True, Void=None if fills else 0, **facts,
               Options={"Threshold": threshold, "FillsUnindexed": fills, "LeastPoints": least})

    def ang(self, name: str, header: str, indexed: str, unindexed: str | None, order: int = 1) -> None:
        """The patterns of a line have the angles {a}, the coordinates {x} and the phase {p}."""
        lines = [
            (indexed if p else unindexed).format(a="%.7f %.7f %.7f" % tuple(a), x=f"{x + 2:.5f} {y - 1:.5f}", p=p)
            for a, (x, y, _), p in zip(self.angles, self.places, self.phases) if p or unindexed
        ]
        Path(name).write_text(header + "\n".join(lines[::order]) + "\n")

    def ctf(self, classes: list[int], unit: float = 180 / np.pi, axes: str = "XY") -> str:
        lines = ["Channel Text File", "Prj\tGefüge", "JobMode\tGrid"]
        for axis, count, step in zip("XYZ" if self.counts[2] > 1 else "XY", self.counts, self.steps):
            lines += [f"{axis}Cells\t{count}", f"{axis}Step\t{step}"]
        lines += [f"Phases\t{len(classes)}", *(f"3.6;3.6;3.6\t90;90;90\tIron 11 fcc\t{c}\t225" for c in classes)]
        lines += ["\t".join(["Phase", *axes, "Bands", "Error", "Euler1", "Euler2", "Euler3", "MAD"])]
        for angles, place, phase in zip(self.angles * unit, self.places + [2, -1, 0], self.phases):
            lines += ["\t".join([str(phase), *(f"{n:.6f}" for n in [*place[:len(axes)], 8, 0, *angles, 0.5])])]
        return "\r\n".join(lines)


def write_ang() -> None:
    cubic, usual, lost = "# Phase 1\n# Symmetry  43\n", "{a} {x} 81.0 0.5 0 1 0.7", "{a} {x} 0.0 -1.000 0 1 180.0"
    scan = Scan((17, 12, 1), [0.25, 0.4, 0.25], ["Cubic"])
    scan.ang("square.ang", cubic + "# GRID: SqrGrid\n# XSTEP: 0.25\n# NCOLS_ODD: 17\n# NROWS: 12\n", usual, lost)
    scan.ang("wrong-header.ang", cubic + "# XSTEP: 3\n# NCOLS_ODD: 13\n# NROWS: 18\n", usual, lost, order=-1)
    scan.ang("four-pi.ang", cubic, "{a} {x}", "12.56637 12.56637 12.56637 {x}")
    scan.ang("mtex.ang", "# Phase 0\n# Symmetry m-3m\n", usual, "0 0 0 {x} 0.0 0.000 0 0 0.000")
    scan.ang("fit-first.ang", cubic, "{a} {x} 81 0.5 0.7 {p}", "{a} {x} 81 0.5 0.7 0")
    scan.ang("cropped.ang", cubic, usual, None)
    scan.ang("no-header.ang", "", usual, lost)
    astar = "# File created from ACOM RES results\n# Symmetry 43\n"
    scan.ang("astar.ang", astar, "{a} {x} 2 0.1 1 6", "{a} {x} 2 0 0 6")
    for name in ("square", "wrong-header", "four-pi", "mtex", "fit-first", "cropped"):
        scan.expect(f"{name}.ang")
    scan.expect("no-header.ang", Symmetry=None)
    scan.expect("astar.ang", Unit="nm")
    for name, options in {"coarse": (10, True, 1), "void": (5, False, 1), "tidy": (5, True, 3)}.items():
        scan.ang(f"{name}.ang", cubic, usual, lost)
        scan.expect(f"{name}.ang", *options)

    for stagger in (0, 1):
        scan = Scan((15, 14, 1), [0.3, 0.3 * 0.75**0.5, 0.3], ["Hexagonal"], stagger)
        scan.ang(f"hex-{stagger}.ang", "# Phase 1\n# Symmetry 62\n# GRID: HexGrid\n# XSTEP: 0.3\n", usual, lost)
        scan.expect(f"hex-{stagger}.ang", fills=stagger == 0)

    scan = Scan((16, 13, 1), [1, 1, 1], ["Cubic", "Cubic"])
    header = "# Phase 3\n# Symmetry 32\n# Phase 2\n# Symmetry 131\n" + cubic
    scan.ang("phases.ang", header, "{a} {x} 81 0.5 {p} 1 0.7", "{a} {x} 81 0.5 0 1 0.7")
    scan.expect("phases.ang")


def write_ctf() -> None:
    scan = Scan((13, 18, 1), [0.5, 0.5, 0.5], ["Cubic", "Hexagonal"])
    for encoding in ("latin-1", "utf-8-sig", "utf-16"):
        text = scan.ctf([11, 9, 5]).replace(".", "," if encoding == "latin-1" else ".")
        Path(f"{encoding}.ctf").write_bytes(text.encode(encoding))
        scan.expect(f"{encoding}.ctf", Symmetry=None, OtherSymmetry="cubic and hexagonal", UpTo="Either")
    Path("tetragonal.ctf").write_text(scan.ctf([5, 9]))
    scan.expect("tetragonal.ctf", Symmetry=None, OtherSymmetry="hexagonal and tetragonal", UpTo="Either",
                Assumed="Cubic")

    scan = Scan((9, 7, 5), [0.5, 0.7, 1.1], ["Cubic"])
    for name, text in {"slices": scan.ctf([11]), "radians": scan.ctf([11], 1, "XYZ")}.items():
        Path(f"{name}.ctf").write_text(text)
        scan.expect(f"{name}.ctf")


def write() -> None:
    write_ang()
    write_ctf()
