"""Picture files, as ImageMagick and Pillow write and read them."""
import io
import struct
import zlib
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageCms, ImageOps

from kit import PROGRAM, classic_picture, levels, psnr, refusal, reports, run, scene, shell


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
    "-monochrome -compress none PBM:", "-alpha on PAM:", "GIF:", "-interlace GIF GIF:", "TIFF:", "-compress LZW TIFF:",
    "-depth 16 -define tiff:endian=msb -compress Zip TIFF:", "-define tiff:tile-geometry=64x64 TIFF64:", "HEIC:"])
def test_every_kind_of_file_under_a_wrong_name(how):
    scene(301, 203).save("source.png")
    shell(f"convert source.png {how}picture.dat && convert picture.dat -colorspace sRGB PNG24:peer.png")
    assert psnr(taken("picture.dat"), expected(Image.open("peer.png"))) > 35


@pytest.mark.parametrize("kind", ["jpg", "png", "webp", "tif"])
@pytest.mark.parametrize("orientation", range(2, 9))
def test_exif_rotation(kind, orientation):
    exif = Image.Exif()
    exif[0x0112] = orientation
    scene(300, 200).save("plain.jpg", exif=exif, quality=95)
    scene(300, 200).save(f"turned.{kind}",
                         **({"tiffinfo": dict(exif)} if kind == "tif" else {"exif": exif, "quality": 95}))
    upright = ImageOps.exif_transpose(Image.open("plain.jpg"))
    assert psnr(taken(f"turned.{kind}"), expected(upright)) > 36
    run("capture", f"turned.{kind}", "--size", 150, "-o", "own.png")
    assert Image.open("own.png").size == (upright.width // 2, upright.height // 2)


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
    (b"", "empty"), (b"words\n" * 9, "not a picture"), (b"\0\0\0\x18ftypheic" + bytes(40), "HEIC"),
    (b"%PDF-1.4" + bytes(40), "-singlefile bad.png picture"),
    (b"GIF89a" + bytes(40), "GIF"), (b"P5 90000 90000 255\n", "100 megapixels"), (huge_png(), "100 megapixels"),
    (b"P5 9 9 255\nabc", "cut short"), (b"P2 1 1 3 4", "above the maximum")])
def test_refusals_name_the_file_and_the_cause(content, cause):
    Path("bad.png").write_bytes(content)
    message = refusal("capture", "bad.png", "-o", "out.png")
    assert "bad.png" in message and cause in message and not Path("out.png").exists()


@pytest.mark.parametrize("kind", ["png", "jpg", "webp", "bmp", "gif", "tif"])
def test_a_cut_off_picture_is_refused(kind):
    scene(300, 200).save(f"whole.{kind}")
    data = Path(f"whole.{kind}").read_bytes()
    Path("half").write_bytes(data[:len(data) // 2])
    assert "half" in refusal("capture", "half", "-o", "out.png")


def test_compare_knows_a_copy_that_is_larger():
    scene(300, 200).save("photo.png")
    run("capture", "photo.png", "--size", "320x320", "-o", "copy.png")
    assert reports("compare", "photo.png", "copy.png")[0]["identical"]


def in_colour(path):
    run("capture", path, "--size", 64, "--colour", "-o", "taken.png")
    return np.array(Image.open("taken.png"), int)


@pytest.mark.parametrize("depth", ["yuv420p", "yuv444p10le"])
def test_avif_with_wide_primaries(depth):
    Image.new("RGB", (64, 64), (200, 80, 60)).save("flat.png")
    for primaries, want in (("bt709", (200, 80, 60)), ("smpte432", (216, 70, 51))):  # by the matrix of Display P3
        shell(f"ffmpeg -y -i flat.png -pix_fmt {depth} -crf 0 -cpu-used 8 -color_primaries {primaries} "
              "-color_trc iec61966-2-1 -colorspace bt470bg -color_range tv flat.avif")
        assert abs(in_colour("flat.avif")[32, 32] - want).max() <= 4


@pytest.mark.parametrize("kind", ["jpg", "png", "webp", "tif"])
def test_colour_profiles_are_applied(kind):
    profile = Path("/usr/share/color/icc/colord/AdobeRGB1998.icc").read_bytes()
    scene(64, 64).save(f"wide.{kind}", icc_profile=profile, **({} if kind == "tif" else {"quality": 100}))
    stored = Image.open(f"wide.{kind}").convert("RGB")
    want = ImageCms.profileToProfile(stored, io.BytesIO(profile), ImageCms.createProfile("sRGB"))
    assert psnr(in_colour(f"wide.{kind}"), want, 255) > 45 and psnr(stored, want, 255) < 32


def png_chunk(body):
    return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))


def grey_png_with(chunks):
    Image.new("L", (128, 128), 64).save("grey.png")
    plain = Path("grey.png").read_bytes()
    Path("grey.png").write_bytes(plain[:33] + b"".join(map(png_chunk, chunks)) + plain[33:])
    return "grey.png"


@pytest.mark.parametrize("gamma, level", [(100000, 34), (45455, 16), (None, 16)])
def test_png_gamma(gamma, level):
    assert (taken(grey_png_with([b"gAMA" + struct.pack(">I", gamma)] if gamma else [])) == level).all()


def test_release_build_skips_png_text_and_decodes_a_huge_jpeg_small():
    grey_png_with([b"zTXtnote\0\0" + zlib.compress(bytes(7900000))] * 50)
    Image.new("L", (16320, 12240), 128).save("huge.jpg")
    for name, level in (("grey.png", 16), ("huge.jpg", 32)):
        peak_kb = shell(f"/usr/bin/time -f %M {PROGRAM} capture {name} -o taken.pgm --quiet 2>&1")
        assert int(peak_kb) < 60000 and (levels("taken.pgm") == level).all()


@pytest.mark.parametrize("how", [{}, {"progressive": True}])
def test_a_jpeg_needs_its_data_but_not_its_end_marker(how):
    scene(300, 200).save("whole.jpg", **how)
    data = Path("whole.jpg").read_bytes()
    Path("endless.jpg").write_bytes(data[:-2])
    assert (taken("endless.jpg") == taken("whole.jpg")).all()
    Path("hollow.jpg").write_bytes(data[:len(data) // 3] + data[-2:])
    assert "hollow.jpg: " in refusal("capture", "hollow.jpg", "-o", "out.png")


def test_a_jpeg_is_saved():
    scene(64, 48).save("source.png")
    run("capture", "source.png", "--size", 64, "--colour", "-o", "saved.JPEG")
    assert Image.open("saved.JPEG").format == "JPEG" and psnr(Image.open("saved.JPEG"), scene(64, 48), 255) > 34


def test_an_auxiliary_image_may_have_two_owners():
    """As since iOS 18. The boxes of AVIF are those of HEIC, and this file's auxiliary image is its transparency."""
    scene(64, 48).save("colour.png")
    shell("ffmpeg -i colour.png -f lavfi -i color=gray:s=64x48:d=1:r=1,format=gray -map 0 -map 1 -pix_fmt:0 yuv420p "
          "-cpu-used 8 plain.avif")
    data = bytearray(Path("plain.avif").read_bytes())
    link, places = data.index(b"auxl"), data.index(b"iloc")
    for at in [data.index(box) - 4 for box in (b"meta", b"iref", b"auxl")] + [places + 18, places + 32]:
        data[at:at + 4] = (int.from_bytes(data[at:at + 4], "big") + 2).to_bytes(4, "big")
    Path("phone.avif").write_bytes(data[:link + 6] + b"\0\2\0\3" + data[link + 8:])
    for name in ("plain", "phone"):
        run("capture", f"{name}.avif", "--size", "64x48", "--colour", "-o", f"{name}.ppm")
    assert Path("plain.ppm").read_bytes() == Path("phone.ppm").read_bytes()


def test_a_floating_point_tiff_is_refused_with_advice_that_works():
    Image.fromarray(np.array(scene().convert("L"), np.float32) / 255).save("deep.tiff")
    said = refusal("capture", "deep.tiff", "-o", "a.png")
    assert "deep.tiff" in said and "floating-point" in said
    shell(said[said.index("convert FILE"):].replace("FILE", "deep.tiff"))
    run("capture", "picture.png", "-o", "a.png")
