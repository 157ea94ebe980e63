"""Picture files, as ImageMagick and Pillow write and read them."""
import struct
import zlib
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageOps

from kit import classic_picture, levels, psnr, refusal, reports, run, scene, shell


def taken(path, *options):
    run("capture", path, "-o", "taken.pgm", *options)
    return levels("taken.pgm")


def expected(picture):
    return np.array(ImageOps.fit(picture.convert("L"), (128, 128), Image.LANCZOS)) * (63 / 255)


@pytest.mark.parametrize("how", [
    "PNG24:", "PNG48:", "PNG64:", "-colors 200 PNG8:", "-interlace PNG PNG:", "-colorspace Gray -depth 4 PNG:",
    "JPEG:", "-interlace JPEG JPEG:", "-colorspace CMYK JPEG:", "-colorspace Gray JPEG:", "WEBP:", "BMP:", "BMP2:",
    "BMP3:", "-colors 200 -compress RLE BMP3:", "-colors 16 BMP3:", "-define bmp:subtype=RGB565 BMP:",
    "-alpha on BMP:", "PPM:", "-depth 16 PPM:", "-compress none PPM:", "-colorspace Gray PGM:", "-monochrome PBM:",
    "-monochrome -compress none PBM:", "-alpha on PAM:"])
def test_every_kind_of_file_under_a_wrong_name(how):
    scene(301, 203).save("source.png")
    shell(f"convert source.png {how}picture.dat && convert picture.dat -colorspace sRGB PNG24:peer.png")
    assert psnr(taken("picture.dat"), expected(Image.open("peer.png"))) > 35


@pytest.mark.parametrize("kind", ["jpg", "png", "webp"])
@pytest.mark.parametrize("orientation", range(2, 9))
def test_exif_rotation(kind, orientation):
    exif = Image.Exif()
    exif[0x0112] = orientation
    scene(300, 200).save(f"turned.{kind}", exif=exif, quality=95)
    assert psnr(taken(f"turned.{kind}"), expected(ImageOps.exif_transpose(Image.open(f"turned.{kind}")))) > 36


def test_transparency_is_white_and_fit_is_obeyed():
    Image.new("RGBA", (200, 100), (0, 0, 0, 0)).save("clear.png")
    assert (taken("clear.png") == 63).all() and (taken("clear.png", "--fit", "stretch") == 63).all()
    assert list(taken("clear.png", "--fit", "pad")[[31, 32, 95, 96], 64]) == [0, 63, 63, 0]


def test_fine_stripes_do_not_alias():
    Image.fromarray(np.tile(np.array([0, 255], np.uint8), (1000, 500))).save("stripes.png")
    assert np.ptp(taken("stripes.png")[:, 2:-2]) <= 1


@pytest.mark.parametrize("kind", ["png", "bmp", "pgm", "ppm"])
def test_saved_levels_read_back(kind):
    want = classic_picture()
    run("capture", "sent.pgm", "-o", f"saved.{kind}")
    assert (taken(f"saved.{kind}") == want).all() and (levels(f"saved.{kind}") == want).all()
    assert reports("compare", "sent.pgm", f"saved.{kind}")[0]["identical"]


def test_compare_counts():
    classic_picture()
    changed = bytearray(Path("sent.pgm").read_bytes())
    changed[-1] ^= 3
    Path("other.pgm").write_bytes(changed)
    figures, = reports("compare", "sent.pgm", "other.pgm")
    assert (figures["wrong_bits"], figures["wrong_pixels"], figures["bits"]) == (2, 1, 98304)
    assert figures["psnr_db"] == pytest.approx(psnr(levels("sent.pgm"), levels("other.pgm")), abs=0.01)


def huge_png():
    header = b"IHDR" + struct.pack(">IIBBBBB", 10001, 10000, 8, 0, 0, 0, 0)
    return b"\x89PNG\r\n\x1a\n\0\0\0\x0d" + header + struct.pack(">I", zlib.crc32(header)) + b"\0\0\0\0IDAT"


@pytest.mark.parametrize("content, cause", [
    (b"", "empty"), (b"words\n" * 9, "not a picture"), (b"\0\0\0\x18ftypheic" + bytes(40), "heif-convert"),
    (b"GIF89a" + bytes(40), "GIF"), (b"P5 90000 90000 255\n", "100 megapixels"), (huge_png(), "100 megapixels"),
    (b"P5 9 9 255\nabc", "cut short"), (b"P2 1 1 3 4", "above the maximum")])
def test_refusals_name_the_file_and_the_cause(content, cause):
    Path("bad.png").write_bytes(content)
    message = refusal("capture", "bad.png", "-o", "out.png")
    assert "bad.png" in message and cause in message and not Path("out.png").exists()


@pytest.mark.parametrize("kind", ["png", "jpg", "webp", "bmp"])
def test_a_cut_off_picture_is_refused(kind):
    scene(300, 200).save(f"whole.{kind}")
    data = Path(f"whole.{kind}").read_bytes()
    Path("half").write_bytes(data[:len(data) // 2])
    assert "half" in refusal("capture", "half", "-o", "out.png")


def test_compare_knows_a_copy_that_is_larger():
    scene(300, 200).save("photo.png")
    run("capture", "photo.png", "--size", "320x320", "-o", "copy.png")
    assert reports("compare", "photo.png", "copy.png")[0]["identical"]
