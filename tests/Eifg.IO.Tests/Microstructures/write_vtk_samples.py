"""Writes .vti and .vtk files with VTK, and .npz files with NumPy."""
import itertools
import struct
import zipfile
import zlib
from pathlib import Path
from typing import Any, Sequence

import numpy as np
from vtkmodules import vtkCommonCore as core
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkImageData, vtkRectilinearGrid
from vtkmodules.vtkFiltersCore import vtkAppendFilter, vtkPointDataToCellData
from vtkmodules.vtkImagingCore import vtkRTAnalyticSource
from vtkmodules.vtkIOLegacy import vtkDataSetWriter
from vtkmodules.vtkIOXML import vtkXMLImageDataReader, vtkXMLImageDataWriter

from grid_samples import array, edited, gives, ramp, refused, write

TYPES = "i1 u1 i2 u2 i4 u4 i8 u8 f4 f8".split()
CELLS, POINTS = (5, 4, 3), (6, 5, 4)
PLACE = dict(spacing=[0.5, 0.25, 2], origin=[2, -2.25, 3])
LABELS = ramp(CELLS)


def named(name: str, values: np.ndarray) -> Any:
    """A fourth axis holds components."""
    flat = values.reshape((-1, *values.shape[3:]), order="F")
    result = numpy_to_vtk(np.ascontiguousarray(flat), deep=True)
    result.SetName(name)
    return result


def filled(result: Any, name: str, values: Sequence[Any]) -> Any:
    result.SetName(name)
    for value in values:
        result.InsertNextValue(value)
    return result


def image(extent: Sequence[int] = (2, 7, -1, 3, 0, 3), **cells: np.ndarray) -> Any:
    result = vtkImageData()
    result.SetExtent(*extent)
    result.SetSpacing(0.5, 0.25, 2)
    result.SetOrigin(1, -2, 3)
    for name, values in cells.items():
        result.GetCellData().AddArray(named(name, values))
    return result


def crowded() -> tuple[Any, list[dict[str, Any]]]:
    """An image with every type of array, among all that a reader must step over."""
    result, bits, odd = image(), ramp(CELLS, bool), "η of 50%"
    cells, points = result.GetCellData(), result.GetPointData()
    result.GetFieldData().AddArray(named("time", np.ones((60, 1, 1))))
    result.GetFieldData().AddArray(filled(core.vtkStringArray(), "notes", ["", "CELL_DATA 1", "x" * 70, "y" * 17000]))
    cells.SetScalars(named(odd, ramp(CELLS, "u1")))
    cells.AddArray(filled(core.vtkStringArray(), "words", ["a b"] * 60))
    for kind in TYPES:
        cells.AddArray(named(kind, ramp(CELLS, kind)))
    cells.AddArray(filled(core.vtkBitArray(), "bits", (bits.ravel("F") * 1).tolist()))
    cells.AddArray(named("pair", np.ones((*CELLS, 2))))
    cells.GetArray("pair").SetComponentName(1, "second one")
    cells.AddArray(named("Grain IDs", LABELS))
    points.SetScalars(named("Grain IDs", ramp(POINTS, "f8")))
    table = core.vtkLookupTable()
    table.Build()
    points.GetScalars().SetLookupTable(table)
    for kind, components in ("Vectors", 3), ("Normals", 3), ("TCoords", 2), ("Tensors", 9):
        getattr(points, f"Set{kind}")(named(kind, np.ones((*POINTS, components), "f4")))
    points.GetVectors().GetRange(-1)
    return result, [
        array(odd, ramp(CELLS, "u1"), **PLACE),
        *(array(kind, ramp(CELLS, kind), **PLACE) for kind in TYPES),
        array("bits", bits, **PLACE),
        array("Grain IDs", LABELS, isUsual=True, **PLACE),
        array("PointData/Grain IDs", ramp(POINTS, "f8"), isPointData=True, **PLACE),
    ]


def save_vti(file: str, data: Any, mode: str = "raw", compressor: str = "None", **settings: Any) -> None:
    writer = vtkXMLImageDataWriter()
    if isinstance(data, vtkImageData):
        writer.SetInputData(data)
    else:
        writer.SetInputConnection(data.GetOutputPort())
    writer.SetDataMode({"ascii": 0, "inline": 1}.get(mode, 2))
    writer.SetEncodeAppendedData(mode == "base64")
    getattr(writer, f"SetCompressorTypeTo{compressor}")()
    for key, value in (dict(FileName=file, CompressionLevel=1) | settings).items():
        getattr(writer, f"Set{key}")(value)
    assert writer.Write()


def save_vtk(file: str, data: Any, mode: str, version: int = 51) -> None:
    writer = vtkDataSetWriter()
    writer.SetInputData(data)
    writer.SetFileType({"ascii": 1, "binary": 2}[mode])
    writer.SetFileVersion(version)
    writer.SetFileName(file)
    assert writer.Write()


def vti_encodings() -> None:
    data, arrays = crowded()
    modes, compressors = ["inline", "raw", "base64"], ["None", "ZLib", "LZ4", "LZMA"]
    binary = itertools.product(modes, compressors, [32, 64], [0, 1])
    for mode, compressor, header, order in [("ascii", "ZLib", 32, 1), *binary]:
        file = f"{mode}-{compressor}-{header}-{order}.vti"
        # The arrays take one short block, several whole ones, or both.
        save_vti(file, data, mode, compressor, HeaderType=header, ByteOrder=order, BlockSize=160)
        gives(file, *arrays)
    for mode, compressor in zip(["ascii", "inline", "raw", "base64", "raw"], ["None", "ZLib", "LZ4", "LZMA", "None"]):
        file = f"small-{mode}-{compressor}.vti"
        save_vti(file, image(material=LABELS), mode, compressor, BlockSize=128)
        gives(file, array("material", LABELS, isUsual=True, **PLACE))
        content = Path(file).read_bytes()
        refused(f"short-{file}", "cut short", content[:-90])
        refused(f"longer-{file}", "Copy or save it again", content.replace(b"-1 3 0 3", b"-1 3 0 4"))
        refused(f"shorter-{file}", "damaged", content.replace(b"-1 3 0 3", b"-1 3 0 2"))
        refused(f"vast-{file}", "100000 x 100000 x 100000", content.replace(b"2 7 -1 3 0 3", b"0 100000 " * 3))
        refused(f"large-{file}", "cannot hold", content.replace(b"2 7 -1 3 0 3", b"0 1000 " * 3))
    large = ramp((40, 30, 20), "u1").astype("i8")
    for mode, compressor in ("ascii", "None"), ("inline", "LZ4"), ("base64", "ZLib"), ("raw", "LZMA"):
        save_vti(f"blocks-{mode}.vti", image((2, 42, -1, 29, 0, 20), a=large), mode, compressor)
        gives(f"blocks-{mode}.vti", array("a", large, **PLACE))


def vti_grids() -> None:
    for axis in range(3):
        extent, flat = [2, 7, -1, 3, 0, 3], LABELS.take([0], axis)
        extent[2 * axis + 1] = extent[2 * axis]
        save_vti(f"flat-{axis}.vti", image(extent, a=flat))
        save_vtk(f"flat-{axis}.vtk", image(extent, a=flat), "binary")
        for ending in "vti", "vtk":
            gives(f"flat-{axis}.{ending}", array("a", flat, **PLACE))

    # Only a source that can make a part of its image is written in true pieces.
    source, cells = vtkRTAnalyticSource(), vtkPointDataToCellData()
    source.SetWholeExtent(-2, 4, 1, 6, 0, 4)
    cells.SetInputConnection(source.GetOutputPort())
    cells.PassPointDataOn()
    for mode in "ascii", "inline", "base64":
        file, reader = f"pieces-{mode}.vti", vtkXMLImageDataReader()
        save_vti(file, cells, mode, "ZLib", NumberOfPieces=5)
        reader.SetFileName(file)
        reader.Update()
        whole, place = reader.GetOutput(), dict(spacing=[1, 1, 1], origin=[-2, 1, 0])
        of_cells = vtk_to_numpy(whole.GetCellData().GetArray("RTData"))
        of_points = vtk_to_numpy(whole.GetPointData().GetArray("RTData"))
        gives(
            file,
            array("RTData", of_cells.reshape((6, 5, 4), order="F"), **place),
            array("PointData/RTData", of_points.reshape((7, 6, 5), order="F"), isPointData=True, **place))
    pieces = Path("pieces-inline.vti").read_bytes().split(b"<Piece")
    assert len({piece.split(b'"')[1] for piece in pieces[1:]}) == 5
    refused("gap.vti", "do not cover", b"<Piece".join([pieces[0], *pieces[2:]]))
    refused("overlap.vti", "do not cover", b"<Piece".join([pieces[0], *pieces[2:-1] * 3, pieces[-1]]))


def vti_faults() -> None:
    good = "small-raw-None.vti"
    refused("turned.vti", "Direction", edited(good, b'"1 0 0 0 1 0', b'"0 1 0 1 0 0'))
    refused("mirrored.vti", "not positive", edited(good, b'"0.5 0.25', b'"-0.5 0.25'))
    refused("mesh.vti", "'UnstructuredGrid'", edited(good, b"ImageData", b"UnstructuredGrid"))
    refused("zstd.vti", "'vtkZstdDataCompressor'", edited("small-raw-LZ4.vti", b"LZ4", b"Zstd"))
    refused("empty.vti", "not VTK's XML", b"")
    refused("legacy.vti", "not VTK's XML", b"# vtk DataFile Version 3.0\n")
    save_vti("bare.vti", image())
    refused("bare.vti", "no array")
    Path("name.txt").write_text("material")
    entity = b'<!DOCTYPE VTKFile [<!ENTITY name SYSTEM "name.txt">]><VTKFile'
    using = edited(good, b"<CellData>", b"<CellData>&name;")
    refused("entity.vti", "not VTK's XML", using.replace(b"<VTKFile", entity))
    save_vti("bomb.vti", image(a=LABELS), "raw", "ZLib")
    bomb, start = zlib.compress(bytes(10**7)), Path("bomb.vti").read_bytes().split(b" _")[0]
    refused("bomb.vti", "not what their header states", start + b" _" + struct.pack("<4I", 1, 240, 0, len(bomb)) + bomb)
    for compressor in "ZLib", "LZMA":
        save_vti("flipped.vti", image(a=LABELS), "raw", compressor)
        content = bytearray(Path("flipped.vti").read_bytes())
        content[-120] ^= 1
        refused(f"flipped-{compressor}.vti", "damaged", bytes(content))


def rectilinear(*positions: np.ndarray) -> Any:
    result = vtkRectilinearGrid()
    result.SetDimensions(*map(len, positions))
    for axis, values in zip("XYZ", positions):
        getattr(result, f"Set{axis}Coordinates")(numpy_to_vtk(values, deep=True))
    result.GetCellData().SetScalars(named("FeatureIds", LABELS))
    return result


def legacy() -> None:
    data, arrays = crowded()
    data.GetFieldData().AddArray(filled(core.vtkVariantArray(), "variants", ["a b", 3]))
    data.GetPointData().SetGlobalIds(filled(core.vtkIdTypeArray(), "ids", ramp(POINTS).ravel("F").tolist()))
    arrays.append(array("ids", ramp(POINTS), isPointData=True, **PLACE))
    place = dict(spacing=[0.35, 0.1, 2], origin=[-0.175, 10, 0], isUsual=True)
    x, y, z = (np.arange(6) * 0.35 - 0.175).astype("f4"), 10 + np.arange(5) * 0.1, np.arange(4) * 2.0
    for mode in "ascii", "binary":
        for version in 42, 51:
            save_vtk(f"{mode}-{version}.vtk", data, mode, version)
            gives(f"{mode}-{version}.vtk", *arrays)
        file = f"small-{mode}.vtk"
        save_vtk(file, rectilinear(x, y, z), mode)
        gives(file, array("FeatureIds", LABELS, **place))
        refused(f"short-{file}", "cut short", Path(file).read_bytes()[:-40])
        refused(f"miscounted-{file}", "CELL_DATA 120", edited(file, b"CELL_DATA 60", b"CELL_DATA 120"))
        refused(f"vast-{file}", "100000 x 100000 x 100000", edited(file, b"6 5 4", b"100000 " * 3))
        large = edited(f"{mode}-51.vtk", b"DIMENSIONS 6 5 4", b"DIMENSIONS 1001 1001 1001")
        refused(f"large-{file}", "cannot hold", large.replace(b"CELL_DATA 60", b"CELL_DATA 1000000000"))
        save_vtk(f"uneven-{file}", rectilinear(x, y**3, z), mode)
        refused(f"uneven-{file}", "not evenly spaced along y")
    Path("windows.vtk").write_bytes(edited("ascii-51.vtk", b"\n", b"\r\n"))
    gives("windows.vtk", *arrays)
    mesh = vtkAppendFilter()
    mesh.SetInputData(image(a=LABELS))
    mesh.Update()
    save_vtk("mesh.vtk", mesh.GetOutput(), "ascii")
    refused("mesh.vtk", "'UNSTRUCTURED_GRID'")
    refused("xml.vtk", "name it .vti", Path("bare.vti").read_bytes())
    refused("word.vtk", "'x' where a finite number", edited("small-ascii.vtk", b" %d " % LABELS[1, 0, 0], b" x "))
    refused("surplus.vtk", "'7' where a keyword", Path("small-ascii.vtk").read_bytes() + b"7")


def legacy_of_other_programs() -> None:
    """These follow the print statements in the programs' sources."""
    numbers = " ".join(map(str, LABELS.ravel("F")))
    Path("old.vtk").write_text(
        "# vtk DataFile Version 2.0\n\nascii\ndataset structured_points\ndimensions 5 4 3\naspect_ratio .5 .25 2\n"
        f"origin 2 -2.25 3\npoint_data 60\nscalars Spin int 1\nlookup_table default\n{numbers}")
    gives("old.vtk", array("Spin", LABELS, isPointData=True, isUsual=True, **PLACE))

    # The first byte of these data is a line feed, and no line feed follows them.
    flat = np.arange(2560, 2580, dtype="i2").reshape(5, 4, 1)
    Path("neper.vtk").write_bytes(
        b"# vtk DataFile Version 4.5\nMateriau\nBINARY\nDATASET STRUCTURED_POINTS\nDIMENSIONS    6   5   2\n"
        b"ORIGIN    0.000000000000 0.000000000000 0.000000000000\nSPACING    0.200000000000 0.250000000000 0.0\n"
        b"CELL_DATA   20\nSCALARS MaterialId short\nLOOKUP_TABLE default\n" + flat.astype(">i2").tobytes("F"))
    gives("neper.vtk", array("MaterialId", flat, isUsual=True, spacing=[0.2, 0.25, 1]))


def time_steps() -> None:
    data, writer = image(material=LABELS), vtkXMLImageDataWriter()
    writer.SetFileName("steps.vti")
    writer.SetInputData(data)
    writer.SetNumberOfTimeSteps(2)
    writer.Start()
    for step in range(2):
        data.GetCellData().AddArray(named("material", LABELS // (step + 1)))
        writer.WriteNextTime(step)
    writer.Stop()
    gives("steps.vti", *(array(f"frame_{n}/material", LABELS // n, isUsual=True, **PLACE) for n in (1, 2)))


def dream3d_exports() -> None:
    """Grain 1 has cells turned by 10 and by 110 degrees about z, which for a cube is 20. Grain 2 has one rotation."""
    labels = np.array([0, 1, 1, 2, 2, 2], "i4").reshape(3, 2, 1)
    degrees = np.array([[0, 0, 0], [110, 0, 0], [10, 0, 0], [30, 40, 50], [720] * 3, [30, 40, 50]]).reshape(3, 2, 1, 3)
    grains = {1: [15, 0, 0], 2: [30, 40, 50]}
    for name, angles, phases, more in [
        ("void", np.radians(degrees), np.sign(labels), dict(void=0, orientations=grains)),
        ("solid", np.radians(degrees), labels + 1, dict(orientations=grains | {0: [0, 0, 0]})),
        ("phases-from-0", np.radians(degrees), labels % 2, dict(orientations=grains | {0: [0, 0, 0]})),
        ("degrees", degrees * 1.0, labels + 1, {}),
    ]:
        data = image((2, 5, -1, 1, 0, 1), EulerAngles=angles, FeatureIds=labels, Phases=phases)
        save_vti(f"{name}.vti", data)
        save_vtk(f"{name}.vtk", data, "binary")
        for file in f"{name}.vti", f"{name}.vtk":
            gives(file, array("FeatureIds", labels, isUsual=True, **PLACE, **more), array("Phases", phases, **PLACE))

    # DREAM.3D's own writer states the components of its SCALARS, and gives positions six decimals.
    numbers = " ".join(map(str, LABELS.ravel("F")))
    axes = "".join(
        f"{axis}_COORDINATES {count} float\n" + "".join(f"{i * 0.35 - 0.175:f} " for i in range(count)) + "\n"
        for axis, count in zip("XYZ", POINTS))
    Path("dream3d.vtk").write_text(
        f"# vtk DataFile Version 2.0\nData set from DREAM.3D\nASCII\n\nDATASET RECTILINEAR_GRID\nDIMENSIONS 6 5 4\n"
        f"{axes}CELL_DATA 60\nSCALARS IPFColor unsigned_char 3\nLOOKUP_TABLE default\n{' 255' * 180}\n"
        f"SCALARS FeatureIds int 1\nLOOKUP_TABLE default\n {numbers}\n")
    gives("dream3d.vtk", array("FeatureIds", LABELS, isUsual=True, spacing=[0.35] * 3, origin=[-0.175] * 3))


def npz() -> None:
    grids = {f"{kind}{n}": ramp(CELLS, end + kind).copy(order)
             for kind in [*TYPES, "f2", "b1"] for n, (end, order) in enumerate(["<C", ">F"])}
    grids |= dict(plane=ramp((5, 4)), line=ramp((5,)), long=ramp((30, 20, 17)))
    others = dict(number=3, text=["a"], roots=[1j], things=np.array([{}]), none=[], four=np.ones((2, 2, 2, 2)))
    for save in np.savez, np.savez_compressed:
        save(save.__name__, **others, **grids)
        gives(f"{save.__name__}.npz", *(array(name, values, isBareShape=True) for name, values in grids.items()))
        file = f"small-{save.__name__}.npz"
        save(file, labels=LABELS)
        gives(file, array("labels", LABELS, isBareShape=True, isUsual=True))
        content = bytearray(Path(file).read_bytes())
        refused(f"short-{file}", "cut short", bytes(content[:-40]))
        content[-120] ^= 1
        refused(f"flipped-{file}", "damaged", bytes(content))
    np.savez("others.npz", **others)
    refused("others.npz", "no array")
    for name, side, words in ("vast", 10**5, "100000 x 100000 x 100000"), ("large", 1000, "cut short"):
        with zipfile.ZipFile(f"{name}.npz", "w") as archive, archive.open("a.npy", "w") as member:
            np.lib.format.write_array_header_1_0(member, dict(descr="<i4", fortran_order=False, shape=(side,) * 3))
        refused(f"{name}.npz", words)

    # With this limit, a small archive gets all the records of one over 4 GiB.
    zipfile.ZIP64_LIMIT = 10
    np.savez_compressed("zip64.npz", LABELS, LABELS.T)
    gives("zip64.npz", array("arr_0", LABELS, isBareShape=True), array("arr_1", LABELS.T, isBareShape=True))


write(vti_encodings, vti_grids, vti_faults, time_steps, legacy, legacy_of_other_programs, dream3d_exports, npz)
