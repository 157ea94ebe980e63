"""Photographs: their budget, their shape, their captions, and a webcam to take them with."""
import os
import re
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from kit import BUILD, PROGRAM, psnr, read_sound, refusal, reports, run, scene, shell, write_sound
from unit_kit import unit


@pytest.fixture
def photo():
    picture = Image.blend(scene(600, 400), Image.blend(scene(60, 40, 2), Image.fromarray(
        np.random.default_rng(1).integers(0, 256, (40, 60, 3), np.uint8)), 0.7).resize((600, 400), Image.BICUBIC), 0.4)
    picture.save("photo.png")
    return picture


def quality(report, photo):
    return psnr(Image.open(report["file"]).resize(photo.size, Image.LANCZOS), photo, 255)


def test_a_photo_keeps_its_shape_and_its_budget(photo):
    figures = []
    for words, budget in ((["--bytes", 1500], 1500), (["--photo"], 6000)):
        said = refusal("send", "photo.png", *words, "-o", "call.wav", status=0)
        width, height, size = map(int, re.search(r"any, .*\((\d+)x(\d+) colour in (\d+) bytes\)", said).groups())
        report, = reports("receive", "call.wav")
        assert 0.88 * budget < size <= budget and width / height == pytest.approx(1.5, abs=0.01)
        assert (report["width"], report["height"], report["verified"], report["lossy"]) == (width, height, True, True)
        figures.append(quality(report, photo))
    assert 22 < figures[0] < figures[1] - 2


@pytest.mark.parametrize("words, mode, form", [
    ("", "classic", "128x128 grey, cropped; try --photo"),
    ("--fit pad --bits 8", "classic", "128x128 grey, with bars; try --photo"),
    ("--size 60", "any", "60x40 grey; try --photo"), ("--caption hi", "any", "128x128 grey, cropped; try --photo"),
    ("--photo --size 300 --seconds 2 --mode cable", "cable", "300x200 colour in "),
    ("--photo --mode robot36", "robot36", "320x240 colour, cropped")])
def test_options_choose_the_mode_and_send_says_what_goes_out(photo, words, mode, form):
    assert f"({form}" in refusal("send", "photo.png", *words.split(), "-o", "call.wav", status=0)
    report, = reports("receive", "call.wav")
    assert report["mode"] == mode and form.startswith(f"{report['width']}x{report['height']} ")


@pytest.mark.parametrize("size", [(128, 128), (200, 150)])
def test_a_grey_picture_that_goes_at_its_best_gets_no_advice(photo, size):
    Image.open("photo.png").convert("L").resize(size).save("grey.png")
    said = refusal("send", "grey.png", "--mode", "voice", "-o", "call.wav", status=0)
    assert f"({size[0]}x{size[1]} " in said and "try --photo" not in said


@pytest.mark.parametrize("mode, size", [("phone", 6000), ("mobile", 1500)])
def test_a_photo_that_breaks_off_shows_what_came(photo, mode, size):
    run("send", "photo.png", "--bytes", size, "--mode", mode, "-o", "call.wav")
    sound, figures = read_sound("call.wav"), [psnr(np.full((400, 600, 3), 127), photo, 255)]
    for share in (0.35, 0.65):
        write_sound("part.wav", sound[:int(share * len(sound))])
        figures.append(quality(reports("receive", "part.wav", status=4)[0], photo))
    assert figures[0] + 0.7 < figures[1] < figures[2] - 0.7


@pytest.mark.parametrize("words", [["--mode", "cable"], ["--photo", "--mode", "cable"], []])
def test_a_caption_has_200_characters_of_any_script(words):
    scene(200, 150).save("photo.png")
    for caption in ("ก" * 70, "a" + "📷" * 199):
        run("send", "photo.png", *words, "--caption", caption, "-o", "call.wav")
        report, = reports("receive", "call.wav")
        assert report["caption"] == caption and report["verified"]
    assert "201 characters" in refusal("send", "photo.png", "--caption", "ก" * 201, status=2)


def test_release_build_says_when_the_coder_runs_out_of_memory(photo):
    send = f"{PROGRAM} send photo.png --size 2048 --bytes 200000 -o call.wav"
    for megabytes in range(110, 200, 15):
        said = shell(f"ulimit -v {megabytes * 1024}; {send} 2>&1; echo $?")
        assert not said.endswith(b"\n2\n")
        if said.endswith(b"out of memory in the AV1 coder\n1\n"):
            return
    pytest.fail("the coder never ran out of memory")


def test_the_page_has_its_own_defaults_and_remembers(photo):
    def settings(*words, page=True):
        with unit("--demo", *words) as u:
            state = u.post("page") if page else u.get("state")
        return [state["settings"][key] for key in ("photo", "mode", "caption")]

    assert settings() == [True, "auto", ""] and settings("--size", "64x64")[0] is False
    with unit("--demo") as u:
        u.post("settings?caption=script")
        u.post("settings?mode=phone&photo=false&remember=true")
    assert settings() == [False, "phone", ""] and settings(page=False) == [False, "auto", ""]
    assert settings("--mode", "weak", "--photo") == [True, "weak", ""]
    Path("config/stillphone/demo-a.conf").write_text("mode=gone\r\nfuture=1\r\nwords\r\ncaption=a=b\r\nmode=weak\r\n")
    assert settings() == [True, "weak", ""]  # The caption was another picture's.


def test_a_webcam_is_a_source():
    os.symlink("/dev/zero", "video0")
    env = dict(os.environ, LD_PRELOAD=str(BUILD / "tests/camshim.so"), CAMSHIM_FRAMES="60")
    run("send", "video0", "--photo", "--mode", "cable", "-o", "call.wav", env=env)
    picture = np.array(Image.open(reports("receive", "call.wav")[0]["file"]), int)
    assert picture.shape == (180, 320, 3) and abs(picture - (255, 0, 0)).max() < 6
    done = run("watch", "video0", "-o", "alarms/", status=1, env=env)
    assert done.stdout.count(b"alarm at") == 1 and b"video0: " in done.stderr and b"No such device" in done.stderr
