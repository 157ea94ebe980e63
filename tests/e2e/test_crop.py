"""--crop sends the part that was asked for, from every kind of source, and nothing calls a lossy picture verified."""
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageOps

from kit import levels, psnr, refusal, reports, run, scene, shell
from page_kit import LABEL_BOX, photograph, printed_page, share_read, shelf_with_label


def geometry(left, top, right, bottom):
    return f"{right - left}x{bottom - top}+{left}+{top}"


def captured(source, crop, size, *more):
    run("capture", source, "--crop", crop, "--size", size, "--colour", "-o", "part.png", *more)
    return np.array(Image.open("part.png"))


@pytest.mark.parametrize("name", ["turned.jpg", "turned.png"])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_the_part_is_of_the_upright_picture(name, orientation):
    exif = Image.Exif()
    exif[0x112] = orientation
    scene(200, 150).save(name, exif=exif)
    want = ImageOps.exif_transpose(Image.open(name)).crop((13, 21, 74, 61))
    assert (captured(name, "61x40+13+21", 61) == np.array(want)).all()


@pytest.mark.parametrize("crop, box", [
    ("50%x25%+10%+75%", (20, 120, 120, 160)), ("12.5%x100%+7+0", (7, 0, 32, 160)),
    ("1x1+199+159", (199, 159, 200, 160)), ("30x20+0+50%", (0, 80, 30, 100)),
    ("0.1%x0.1%+99.9%+99.9%", (199, 159, 200, 160))])
def test_pixels_and_percentages(crop, box):
    scene(200, 160).save("a.png")
    want = scene(200, 160).crop(box)
    assert (captured("a.png", crop, max(want.size)) == np.array(want)).all()


def test_a_jpeg_is_shrunk_while_it_is_read_only_as_far_as_the_part_allows():
    large = scene(3001, 2003)
    large.paste(Image.fromarray(np.random.default_rng(1).integers(0, 256, (40, 60, 3), np.uint8)), (2000, 1000))
    large.save("large.jpg", quality=90)
    large = Image.open("large.jpg")
    assert (captured("large.jpg", "60x40+2000+1000", 60) == np.array(large.crop((2000, 1000, 2060, 1040)))).all()
    want = large.crop((1001, 403, 3001, 2003)).resize((50, 40), Image.LANCZOS)
    assert psnr(captured("large.jpg", "2000x1600+1001+403", "50x40"), want, 255) > 38


def test_a_label_is_read_when_cropped_in_fewer_bytes():
    words = shelf_with_label("shelf.jpg")
    run("send", "shelf.jpg", "--bytes", 6000, "--mode", "cable", "-o", "whole.wav")
    run("receive", "whole.wav", "-o", "whole.png")
    Image.open("whole.png").resize((4000, 3000), Image.LANCZOS).crop(LABEL_BOX).save("within.png")
    run("send", "shelf.jpg", "--bytes", 3000, "--crop", geometry(*LABEL_BOX), "--mode", "cable", "-o", "part.wav")
    run("receive", "part.wav", "-o", "part.png")
    assert share_read("within.png", words) < 0.5 and share_read("part.png", words) >= 0.9


def test_a_lossy_picture_is_not_called_verified():
    scene(200, 150).save("a.png")
    run("send", "a.png", "--bytes", 300, "--mode", "cable", "-o", "lossy.wav")
    said = refusal("receive", "lossy.wav", status=0)
    assert reports("receive", "lossy.wav")[0]["verified"]
    assert "arrived as sent, but lossy (small print may be wrong)" in said and "verified" not in said
    run("send", "a.png", "--mode", "cable", "-o", "exact.wav")
    assert "verified" in refusal("receive", "exact.wav", status=0)


def test_half_of_a_page():
    page, words = printed_page()
    photograph(page, "page.jpg")
    run("send", "page.jpg", "--document", "--crop", "100%x39.7%+0+0", "--mode", "any", "-o", "call.wav")
    report, = reports("receive", "call.wav")
    assert report["width"] > report["height"] and share_read(report["file"], words[:80]) >= 0.95


@pytest.mark.parametrize("mode", ["classic", "robot8bw"])
def test_a_fixed_shape_keeps_the_edges_of_the_part(mode):
    picture = Image.new("L", (600, 400), 0)
    picture.paste(255, (100, 50, 400, 150))
    picture.save("a.png")
    for fit, white_share in ([], 1 / 3 if mode == "classic" else 4 / 9), (["--fit", "crop"], 1):
        run("send", "a.png", "--crop", "300x100+100+50", *fit, "--mode", mode, "-o", "call.wav")
        assert np.mean(levels(reports("receive", "call.wav")[0]["file"]) > 32) == pytest.approx(white_share, abs=0.03)


def test_loopback_compares_the_part():
    scene(200, 150).save("a.png")
    report, = reports("loopback", "a.png", "--crop", "60x30+5+5", "--size", 60, "--mode", "cable")
    assert (report["width"], report["height"], report["verified"]) == (60, 30, True)


def test_each_frame_of_a_film_whose_pixels_are_not_square():
    frames = [np.array(scene(160, 120, seed).convert("L")) for seed in (1, 2)]
    Path("film.y4m").write_bytes(b"YUV4MPEG2 W160 H120 F1:4 A2:1 Cmono XCOLORRANGE=FULL\n"
                                 + b"".join(b"FRAME\n" + frame.tobytes() for frame in frames))
    run("send", "film.y4m", "--every", 4, "--crop", "20x40+100+60", "--size", 40, "--mode", "cable", "-o", "call.wav")
    got = reports("receive", "call.wav", "-o", "last/")
    assert [(report["width"], report["height"]) for report in got] == [(40, 40)] * 2
    want = Image.fromarray(frames[1][60:100, 100:120]).resize((40, 40), Image.LANCZOS)
    assert psnr(Image.open(got[1]["file"]).convert("L"), want, 255) > 40
    assert "film.y4m: the crop 20x40+150+0 reaches outside the picture, which is 160x120" in refusal(
        "send", "film.y4m", "--every", 4, "--crop", "20x40+150+0", "-o", "no.wav")


def test_composite_video():
    scene(768, 576).save("a.png")
    run("monitor", "a.png", "--frames", 3, "-o", "signal.s16")
    run("capture", "signal.s16", "--size", 768, "-o", "whole.png")
    want = Image.open("whole.png").convert("RGB").crop((300, 200, 400, 260))
    assert (captured("signal.s16", "100x60+300+200", 100) == np.array(want)).all()


@pytest.mark.parametrize("crop", [
    "", "100", "10x10", "10x10+5", "0x10+0+0", "10x10-1+0", "10x10+0+0+", "1.5x2+0+0", "50x50%+0+0",
    "101%x5%+0+0", "1.2.3%x5%+0+0", "1e2x5+0+0", "9" * 40 + "x1+0+0"])
def test_what_is_no_crop_is_refused_with_an_example(crop):
    assert "800x600+1200+900" in refusal("send", "a.png", "--crop", crop, "-o", "no.wav", status=2)


def test_a_crop_that_cannot_be_taken_is_refused():
    exif = Image.Exif()
    exif[0x112] = 6
    for name in ("a.jpg", "a.png"):
        scene(200, 150).save(name, exif=exif)
        for crop in ("151x10+0+0", "10x10+0+191", "60%x10%+50%+0", "99999999999x1+99999999999+0"):
            said = refusal("send", name, "--crop", crop, "-o", "no.wav")
            assert f"{name}: the crop" in said and "which is 150x200" in said
    shell("head -c -600 a.jpg > cut.jpg")
    assert "damaged JPEG" in refusal("send", "cut.jpg", "--crop", "9x9+141+0", "-o", "no.wav")
    assert "test card" in refusal("send", "testcard", "--crop", "9x9+0+0", "-o", "no.wav")
    assert "is for a picture" in refusal("send", "a.png", "--file", "--crop", "9x9+0+0", "-o", "no.wav", status=2)
    assert not Path("no.wav").exists()
