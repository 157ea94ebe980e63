"""A stream of pictures, from the command line to a receiver, a unit and the page."""
import json
import os
import re
import time
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from kit import psnr, read_sound, refusal, reports, run, running, scene, sound_cards, until
from unit_kit import browser, microphone, unit

KEPT_PICTURE = 'return document.querySelector(".in:has(progress[hidden]) img")?.src'


def write_film(seconds):
    """It has another scene every second. Gives them."""
    views = [np.array(scene(160, 120, seed).convert("L")) for seed in range(seconds)]
    Path("film.y4m").write_bytes(b"YUV4MPEG2 W160 H120 F2:1 Ip A1:1 Cmono XCOLORRANGE=FULL\n"
                                 + b"".join(2 * (b"FRAME\n" + view.tobytes()) for view in views))
    return views


def go_live(page):
    page.press("Camera", "#a")
    until(lambda: page.part("#camera video").get_property("videoWidth"))
    page.press("Live")


def time_of_picture(page, number):
    """Waits until the page has come to that picture of its stream."""
    def shown_text():
        return "".join(page.texts("#a .live"))
    page.until(lambda: any(int(shown) >= number for shown in re.findall(r"picture (\d+)", shown_text())),
               f"picture {number}", 60)
    return time.monotonic()


def likest(path, views):
    picture = Image.open(path).convert("L").resize((160, 120))
    return int(np.argmax([psnr(picture, view, 255) for view in views]))


def test_a_film_goes_by_its_own_time_and_each_picture_is_saved():
    views = write_film(12)
    run("send", "film.y4m", "--every", 4, "--mode", "any", "--callsign", "N0CALL", "-o", "live.wav")
    got = reports("receive", "live.wav", "-o", "pictures/")
    assert [likest(report["file"], views) for report in got] == [0, 4, 8]
    assert all(report["verified"] and report["live"] and report["callsign"] == "N0CALL" for report in got)


def test_a_beacon_is_silent_between_its_pictures():
    write_film(40)
    run("send", "film.y4m", "--every", 20, "--mode", "robot8bw", "-o", "beacon.wav")
    sound = read_sound("beacon.wav")
    assert not sound[11 * 8000:19 * 8000].any() and sound[20 * 8000:21 * 8000].any()
    assert [report["mode"] for report in reports("receive", "beacon.wav", "-o", ".")] == 2 * ["robot8bw"]
    assert "--every" in refusal("send", "testcard", "--count", 2, "-o", "a.wav", status=2)


@pytest.mark.realtime
def test_a_unit_keeps_only_the_latest_of_a_file_that_changes():
    views = [np.array(scene(160, 120, seed).convert("L")) for seed in range(2)]
    Image.fromarray(views[0]).save("now.png")
    with sound_cards() as (env, _), unit("--device", "line_b", "-o", "far", env=env) as far:
        far.ready()
        with running("send", "now.png", "--every", 4, "--mode", "any", "--device", "line_a", env=env) as sender:
            assert likest(json.loads(far.process.stdout.readline())["file"], views) == 0
            Path("now.png").write_bytes(b"\x89PNG")  # as while it is being written
            assert any(b"trying again" in line for line in sender.stderr)
            Image.fromarray(views[1]).save("now.png")
            until(lambda: likest(json.loads(far.process.stdout.readline())["file"], views) == 1)
        assert len(far.pictures()) == len([name for name in os.listdir("far") if name.endswith(".png")]) == 1


@pytest.mark.web
@pytest.mark.realtime
def test_web_live_from_the_panel():
    with unit("--demo") as u, browser() as page:
        go_live(page.open(u.url))
        begun = [time_of_picture(page, number) for number in range(1, 5)]
        # A busy machine can hold the camera's page up for so long that the far end rightly sees another stream.
        intervals = np.diff(begun)
        streams = range(1, 2 + np.sum(intervals > 1.5 * min(intervals)))
        assert len(page.texts("#b .in")) in streams and "live" in page.texts("#b .in")[0] and not page.texts("#a .out")
        page.press("Stop live")
        until(lambda: u.get("state")["sending"]["state"] != "sending")
        assert page.execute_script("return document.querySelector('#a .live video').srcObject.active") is False
        assert len(u.pictures("b")) in streams and not page.texts("#refusal")


@pytest.mark.web
@pytest.mark.realtime
def test_web_live_begun_again_at_once_leaves_the_last_picture_alone():
    with unit("--demo") as u, browser() as page:
        go_live(page.open(u.url))
        page.says("#a .live", "picture 3", 60)
        page.press("Stop live")
        go_live(page)
        page.says("#a .live", "picture 2", 60)
        assert len(page.texts("#b .in")) == len(u.pictures("b")) == 2


@pytest.mark.web
@pytest.mark.realtime
def test_web_no_live_picture_leaves_once_the_page_says_locked():
    with unit("--demo") as u, browser() as page:
        go_live(page.open(u.url))
        page.says("#a .live", "picture 2", 60)
        page.press("Lock", "#a")
        page.says("#a .lock", "Locked")
        locked = u.get("state")["sending"]
        time.sleep(5)  # longer than the interval
        assert locked["state"] != "sending" and u.get("state")["sending"] == locked
        assert page.says("#refusal", "Live has stopped") and not page.texts("#a .live")


@pytest.mark.web
@pytest.mark.realtime
def test_web_page_shows_the_latest_in_place_and_goes_live_itself():
    write_film(12)
    run("send", "film.y4m", "--every", 4, "--mode", "voice", "-o", "live.wav")
    with browser(microphone("live.wav")) as page:
        page.open().press("Listen")
        page.says(".in", "live")
        shown = set()
        until(lambda: shown.add(page.execute_script(KEPT_PICTURE)) or len(shown - {None, ""}) >= 2)
        go_live(page)
        page.says(".live", "picture 3", 60)
        page.press("Stop live")
        page.open().says(".in", "live")
        assert len(page.texts(".in")) == 1 and not page.texts(".out")
