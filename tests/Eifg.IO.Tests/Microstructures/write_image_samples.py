"""Writes TIFF and PNG files with Pillow and tifffile."""
import itertools
import struct
import zlib
from pathlib import Path
from typing import Any

import numpy as np
import tifffile
from PIL import Image

from grid_samples import array, edited, gives, ramp, refused, write

PLANE, STACK = (21, 18), (21, 18, 5)
COLOURS = ramp((*PLANE, 3), "u1")
PACKED = COLOURS @ np.array([0x10000, 0x100, 1])


def picture(values: np.ndarray, mode: str | None = None) -> Any:
    result = Image.fromarray(np.ascontiguousarray(values.swapaxes(0, 1)))
    if mode == "P":
        result.putpalette(bytes(range(255, -1, -1)) * 3)
    return result.convert(mode) if mode else result


def save_tiff(file: str, values: np.ndarray, **settings: Any) -> None:
    tifffile.imwrite(file, values.T, **(dict(photometric="minisblack") | settings))


def pillow_modes() -> None:
    grey, words = ramp(PLANE, "u1"), ramp(PLANE, "u2")
    samples = {
        "1": (picture(ramp(PLANE, bool)), ramp(PLANE, bool).astype("u1")), "L": (picture(grey), grey),
        "P": (picture(grey, "P"), grey), "LA": (picture(grey, "LA"), grey), "grey-RGB": (picture(grey, "RGB"), grey),
        "RGB": (picture(COLOURS), PACKED), "RGBA": (picture(COLOURS, "RGBA"), PACKED), "16": (picture(words), words),
    }
    for (name, (image, values)), ending in itertools.product(samples.items(), ["png", "tif"]):
        image.save(f"{name}.{ending}", dpi=(72, 72))
        gives(f"{name}.{ending}", array("image", values, type="uint16" if name == "16" else "uint8"))
    for bits in 1, 2, 4:
        picture(grey % 2**bits, "P").save(f"P{bits}.png", bits=bits)
        gives(f"P{bits}.png", array("image", grey % 2**bits))

    # These go through libtiff. The noise fills LZW's table several times, and the runs make long strings.
    noise = np.random.default_rng(2).integers(0, 256, (190, 110), "u1")
    noise[:, 60:] //= 250
    for compression in "tiff_lzw", "packbits", "tiff_adobe_deflate":
        picture(noise).save(f"noise-{compression}.tiff", compression=compression)
        gives(f"noise-{compression}.tiff", array("image", noise))
        file, values = f"small-{compression}.tif", ramp((5, 4, 2), "i4")
        first, second = picture(values[..., 0]), picture(values[..., 1])
        first.save(file, compression=compression, save_all=True, append_images=[second])
        gives(file, array("image", values))
    for compression in "tiff_ccitt", "group3", "group4":
        picture(ramp(PLANE, bool)).save(f"small-{compression}.tif", compression=compression)
        gives(f"small-{compression}.tif", array("image", ramp(PLANE, bool).astype("u1")))
    for name, values, tags in [
        ("sum", words, {317: 2}), ("sum-RGB", COLOURS, {317: 2}), ("floats", ramp(PLANE, "f4"), {317: 3}),
        ("low-bit-first", grey, {266: 2}),
    ]:
        picture(values).save(f"{name}.tif", compression="tiff_lzw", tiffinfo=tags | {278: 5})
        with tifffile.TiffFile(f"{name}.tif") as saved:
            assert all(saved.pages[0].tags[tag].value == value for tag, value in tags.items())
        gives(f"{name}.tif", array("image", PACKED if values is COLOURS else values, type=values.dtype.name))


def tiff_layouts() -> None:
    layouts: list[dict[str, Any]] = [
        dict(), dict(rowsperstrip=7, compression="zlib", predictor=True), dict(tile=(16, 16), compression="zlib"),
        dict(tile=(32, 16), bigtiff=True),
    ]
    for kind, order, (n, layout) in itertools.product("i1 u2 i2 u4 i4 i8 f4 f8 b1".split(), "<>", enumerate(layouts)):
        file, values = f"{kind}-{ord(order)}-{n}.tif", ramp((21, 18, 2), kind)
        # The others need codecs that tifffile does not bring along.
        if (n != 1 or kind[0] in "iu" and kind != "i8") and (n, kind) != (2, "b1") and (n, order) != (3, ">"):
            save_tiff(file, values, byteorder=order, **layout)
            gives(file, array("image", values.astype("u1") if kind == "b1" else values))

    # The predictor for floats stores a row's highest bytes, then the next, and so on, all as differences. tifffile
    # cannot make it without more codecs, so it is given those bytes, and the tag before the predictor's is renamed.
    for kind, order in itertools.product(["f2", "f4", "f8"], "<>"):
        file, values = f"predicted-{kind}-{ord(order)}.tif", ramp(PLANE, kind)
        apart = np.ascontiguousarray(values.T, ">" + kind).view("u1").reshape(*PLANE[::-1], -1).swapaxes(1, 2)
        stored = np.diff(apart.reshape(PLANE[1], -1), prepend=np.uint8(0)).view(order + kind)
        save_tiff(file, stored.T, byteorder=order, compression="zlib", extratags=[(316, "H", 1, 3)])
        Path(file).write_bytes(edited(file, *(struct.pack(order + "2HI", tag, 3, 1) for tag in (316, 317))))
        assert kind != "f4" or order == ">" or (np.array(Image.open(file)).T == values).all()
        gives(file, array("image", values))
    save_tiff("planes.tif", COLOURS, photometric="rgb", planarconfig="separate", tile=(16, 16), metadata=None)
    gives("planes.tif", array("image", PACKED, type="uint8"))
    with tifffile.TiffWriter("thumbnail.tif") as file:
        file.write(ramp(PLANE).T)
        file.write(np.zeros((2, 2), "u1"), subfiletype=1)
    gives("thumbnail.tif", array("image", ramp(PLANE)))
    save_tiff("small-big.tif", ramp((5, 4, 2), "u1"), bigtiff=True, tile=(16, 16), compression="zlib")
    gives("small-big.tif", array("image", ramp((5, 4, 2), "u1")))

    # In a BigTIFF, up to four numbers stand in their tag, and so does a resolution.
    for strips, compression in itertools.product(range(1, 6), [None, "zlib"]):
        file = f"big-{strips}-{compression}.tif"
        save_tiff(file, ramp((7, strips, 2)), bigtiff=True, rowsperstrip=1, compression=compression,
                  resolution=(2500, 5000), resolutionunit="CENTIMETER")
        gives(file, array("image", ramp((7, strips, 2)), spacing=[4e-4, 2e-4, 4e-4], unit="cm"))
    save_tiff("big-RGB.tif", COLOURS.swapaxes(0, 1).T, photometric="rgb", bigtiff=True)
    gives("big-RGB.tif", array("image", PACKED, type="uint8"))


def tiff_stacks() -> None:
    values = ramp(STACK, "u2")

    def imagej(file: str, pixels: np.ndarray = values, truncate: bool = False, **metadata: Any) -> None:
        # ImageJ cuts its resolution to millionths.
        save_tiff(file, pixels, imagej=True, byteorder=">", resolution=((2857142, 10**6), 4), truncate=truncate,
                  metadata=dict(axes="ZYX") | metadata)

    imagej("imagej.tif", unit="\\u00B5m", spacing=1.5, xorigin=-4)
    gives("imagej.tif", array("image", values, spacing=[0.35, 0.25, 1.5], origin=[1.4, 0, 0], unit="µm"))
    imagej("units.tif", unit="micron", zunit="nm", spacing=500)
    gives("units.tif", array("image", values, spacing=[0.35, 0.25, 0.5], unit="µm"))
    Path("utf-8.tif").write_bytes(edited("units.tif", b"unit=micron", "unit=µm   ".encode()))
    gives("utf-8.tif", array("image", values, spacing=[0.35, 0.25, 0.5], unit="µm"))
    imagej("no-unit.tif")
    gives("no-unit.tif", array("image", values))
    imagej("small-one-page.tif", values[:5, :4], truncate=True, unit="mm", cf=0, c0=-32768.0, c1=1.0)
    signed = (values[:5, :4] - 32768).astype("i2")
    gives("small-one-page.tif", array("image", signed, spacing=[0.35, 0.25, 1], unit="mm"))
    refused("short-one-page.tif", "cut short", Path("small-one-page.tif").read_bytes()[:-10])
    refused("lost-pages.tif", "stack of 6 images, but has 5", edited("imagej.tif", b"slices=5", b"slices=6"))

    hyper = ramp((5, 4, 2, 3, 2), "u1")
    parts = list(itertools.product(range(2), range(2)))
    save_tiff("hyperstack.tif", hyper, imagej=True, metadata=dict(axes="TZCYX"))
    gives("hyperstack.tif", *(array(f"frame_{t + 1}/channel_{c + 1}", hyper[:, :, c, :, t]) for c, t in parts))
    save_tiff("channels.tif", values[..., :2], imagej=True)
    gives("channels.tif", array("image", values[..., :2]), *(array(f"channel_{c + 1}", values[..., c]) for c in (0, 1)))
    sizes = dict(PhysicalSizeX=0.5, PhysicalSizeY=0.25, PhysicalSizeZ=0.002, PhysicalSizeZUnit="mm")
    save_tiff("ome.tif", hyper[:, :, 0], ome=True, metadata=dict(axes="CZYX") | sizes)
    place = dict(spacing=[0.5, 0.25, 2], unit="µm")
    gives("ome.tif", *(array(f"channel_{c + 1}", hyper[:, :, 0, :, c], **place) for c in (0, 1)))
    save_tiff("five-axes.tif", hyper)
    refused("five-axes.tif", "5 axes")
    save_tiff("truncated.tif", values, truncate=True)
    refused("truncated.tif", "stack of 5 images, but has 1")

    save_tiff("centimetres.tif", values, resolution=(20000, 40000), resolutionunit="CENTIMETER")
    gives("centimetres.tif", array("image", values, spacing=[5e-5, 2.5e-5, 5e-5], unit="cm"))
    for name, dots, unit in ("print", 254, "INCH"), ("screen", 37.795, "CENTIMETER"), ("aspect", 5, "NONE"):
        save_tiff(f"{name}.tif", values, resolution=(dots, dots), resolutionunit=unit)
        gives(f"{name}.tif", array("image", values))


def retagged(file: str, **values: int) -> bytes:
    content = bytearray(Path(file).read_bytes())
    with tifffile.TiffFile(file) as saved:
        for page, (tag, value) in itertools.product(saved.pages, values.items()):
            struct.pack_into("<I", content, page.tags[tag].valueoffset, value)
    return bytes(content)


def resized(file: str, side: int) -> bytes:
    return retagged(file, ImageWidth=side, ImageLength=side, RowsPerStrip=side)


def tiff_faults() -> None:
    grey = picture(ramp(PLANE, "u1"))
    for file, image, settings, words in [
        ("jpeg.tif", grey, dict(compression="jpeg"), "JPEG, which is lossy"),
        ("runs.tif", grey, dict(compression="packbits", tiffinfo={317: 2}), "predictor 2 for uint8 with PackBits"),
        ("cmyk.tif", grey.convert("CMYK"), {}, "CMYK"),
        ("unlike.tif", grey, dict(save_all=True, append_images=[grey.resize((3, 2))]), "page 2 has 3 x 2"),
        ("png.tif", grey, dict(format="png"), "not a TIFF"),
    ]:
        image.save(file, **settings)
        refused(file, words)
    save_tiff("deep.tif", ramp((*PLANE, 3), "u2"), photometric="rgb", planarconfig="separate", metadata=None)
    refused("deep.tif", "not of 8 bits")
    for slices in 3, 4:
        save_tiff(f"{slices}-slices.tif", ramp((*PLANE, slices), "u1"), photometric="rgb", planarconfig="separate")
        refused(f"{slices}-slices.tif", f"{slices} slices that tifffile saved as the colours")
    save_tiff("big-endian.tif", ramp(PLANE), bigtiff=True, byteorder=">")
    refused("big-endian.tif", "big-endian BigTIFF")
    save_tiff("long.tif", ramp(PLANE), compression="zlib", predictor=True)
    refused("long.tif", "predictor 2 for int64", retagged("long.tif", BitsPerSample=64))

    # LibTiff would drop a SampleFormat of the wrong type, and take the floats for integers.
    save_tiff("mistyped.tif", ramp(PLANE, "f4"))
    refused("mistyped.tif", "SampleFormat", edited("mistyped.tif", *(struct.pack("<2H", 339, n) for n in (3, 11))))
    for compression in None, "zlib":
        file = f"plain-{compression}.tif"
        save_tiff(file, ramp(PLANE), compression=compression)
        refused(f"short-{file}", "cut short", Path(file).read_bytes()[:-20])
        refused(f"vast-{file}", "40000000 x 40000000", resized(file, 4 * 10**7))
        refused(f"tall-{file}", "StripOffsets", retagged(file, ImageLength=10**9, RowsPerStrip=1))
        refused(f"large-{file}", "cannot hold", resized(file, 20000))
        refused(f"one-strip-{file}", "over 1 GiB in one block", resized(file, 30000))

    # Deflate stores noise as it is, so only its check sum shows a changed pixel.
    for side in 20, 256, 300:
        noise, file = np.random.default_rng(3).integers(0, 256, (side, side), "u1"), f"flipped-{side}.tif"
        save_tiff(file, noise, compression="zlib", rowsperstrip=side)
        refused(file, "pixels cannot be read", edited(file, noise[:8, 1].tobytes(), bytes(8)))
    save_tiff("bomb.tif", np.zeros((3000, 3000), "u1"), compression="zlib", rowsperstrip=3000)
    refused("bomb.tif", "not what their header states", resized("bomb.tif", 3))
    content = bytearray(Path("L.tif").read_bytes())
    (first,) = struct.unpack_from("<I", content, 4)
    struct.pack_into("<I", content, first + 2 + 12 * content[first], first)
    refused("loop.tif", "loop", bytes(content))
    refused("short-stack.tif", "cut short", Path("imagej.tif").read_bytes()[:-200])


def png(size: tuple[int, ...], bits: int, kind: int, interlace: int, rows: bytes) -> bytes:
    packed = zlib.compress(rows)
    chunks = [b"IHDR" + struct.pack(">2I5B", *size[:2], bits, kind, 0, 0, interlace), b"IDAT" + packed[:9],
              b"IDAT" + packed[9:], b"IEND"]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks)


def interlaced(values: np.ndarray, bits: int, kind: int) -> bytes:
    """Pillow writes no interlaced files, nor grey of 2 or 4 bits. These have all five filters by turns."""
    rows, filters, back = b"", itertools.cycle(range(5)), max(1, values[0, 0].size * bits // 8)
    for x, y, dx, dy in zip([0, 4, 0, 2, 0, 1, 0], [0, 0, 4, 0, 2, 0, 1], [8, 8, 4, 4, 2, 2, 1], [8, 8, 8, 4, 4, 2, 2]):
        up = None
        for line in values[x::dx, y::dy].swapaxes(0, 1) if x < len(values) else []:
            row = np.packbits(line.reshape(-1, 1) >> np.arange(bits)[::-1] & 1).astype(int)
            up = 0 * row if up is None else up
            left, corner = (np.pad(bytes_, (back, 0))[:-back] for bytes_ in (row, up))
            near = np.array([left, up, corner])
            guesses = [0, left, up, (left + up) // 2, np.choose(abs(left + up - corner - near).argmin(0), near)]
            choice = next(filters)
            rows, up = rows + bytes([choice, *(row - guesses[choice]) % 256]), row
    return png(values.shape, bits, kind, 1, rows)


def png_files() -> None:
    for bits, size in itertools.product([1, 2, 4, 8, 16], [PLANE, (3, 2), (1, 9)]):
        file, values = f"interlaced-{bits}-{size[0]}.png", ramp(size, "u2") % 2**bits
        Path(file).write_bytes(interlaced(values, bits, 0))
        # Pillow confirms the file, though it scales grey of under 8 bits.
        assert (np.array(Image.open(file).convert("I")).T == values * max(1, 255 // (2**bits - 1))).all()
        gives(file, array("image", values, type=f"uint{max(8, bits)}"))
    Path("interlaced-RGB.png").write_bytes(interlaced(COLOURS, 8, 2))
    assert (np.array(Image.open("interlaced-RGB.png")).swapaxes(0, 1) == COLOURS).all()
    gives("interlaced-RGB.png", array("image", PACKED, type="uint8"))
    words = ramp(PLANE, "u2")
    Path("small-grey-RGBA.png").write_bytes(interlaced(np.dstack([words, words, words, ~words]), 16, 6))
    gives("small-grey-RGBA.png", array("image", words))
    refused("deep.png", "not of 8 bits", interlaced(ramp((*PLANE, 3), "u2"), 16, 2))
    refused("vast.png", "40000000 x 40000000", png((4 * 10**7,) * 2, 8, 0, 0, bytes(99)))
    refused("large.png", "cannot hold", png((30000, 30000), 8, 0, 0, bytes(99)))
    refused("few.png", "cannot be unpacked", png((3, 3), 8, 0, 0, bytes(11)))
    refused("filter.png", "cannot be unpacked", png((1, 1), 8, 0, 0, bytes([5, 0])))
    refused("depth.png", "colour type 2 with 4 bits", png((1, 1), 4, 2, 0, bytes(3)))
    refused("short.png", "cut short", Path("L.png").read_bytes()[:-20])
    refused("flipped.png", "check sum", edited("L.png", struct.pack(">2I", *PLANE), struct.pack(">2I", *PLANE[::-1])))
    refused("tiff.png", "not a PNG", Path("L.tif").read_bytes())
    picture(COLOURS).save("animated.png", save_all=True, append_images=[picture(~COLOURS)])
    refused("animated.png", "animated")


write(pillow_modes, tiff_layouts, tiff_stacks, tiff_faults, png_files)
