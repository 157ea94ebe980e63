"""What has come of an item outlasts a reload of the page and a restart of the unit, and adds up with any more."""
import subprocess
from pathlib import Path

import numpy as np
import pytest

from kit import classic_picture, levels, read_sound, run, sound_cards, until, write_levels, write_sound
from unit_kit import browser, microphone, unit

# Gives the number of bytes that the page has stored of unfinished items.
STORED = """const [done] = arguments, opening = indexedDB.open("stillphone unfinished");
    opening.onsuccess = () => {
        const all = opening.result.transaction("pictures").objectStore("pictures").getAll();
        all.onsuccess = () => done(all.result.reduce((sum, { png }) => sum + png.byteLength, 0));
    };"""
SAVED = Path("gallery/.unfinished")


@pytest.fixture
def picture():
    """Makes one.wav and two.wav, which are each too short for it, and together enough."""
    grain = np.random.default_rng(1).integers(-3, 4, (128, 128))
    want = write_levels("sent.pgm", (classic_picture("sent.pgm", 1) + grain).clip(0, 63))
    run("send", "sent.pgm", "--mode", "any", "-o", "call.wav")
    sound = read_sound("call.wav")
    write_sound("one.wav", np.r_[np.zeros(8000), sound[:38000]])
    write_sound("two.wav", np.r_[np.zeros(8000), sound[64000:106000]])
    return want


def entries(u):
    return u.get("history?count=9")["entries"]


def play(name, env):
    subprocess.run(["paplay", "--device", "a2b", name], env=env, check=True)


def assert_has_whole(u, want, folder="gallery"):
    whole, = until(lambda: [entry for entry in entries(u) if entry["verified"]] and entries(u))
    assert (levels(Path(folder, whole["file"])) == want).all()
    until(lambda: not Path(folder, ".unfinished").exists())
    return whole


def test_a_unit_completes_after_a_restart_what_it_had_begun(picture):
    with unit("--demo") as u:
        for _ in range(2):
            u.post("recording", Path("one.wav").read_bytes())
        rough, = until(lambda: entries(u))
    with unit("--demo") as u:
        assert [entry["complete"] for entry in entries(u)] == [False]
        u.post("recording", Path("two.wav").read_bytes())
        whole = assert_has_whole(u, picture, "gallery/a")
    assert all(whole[key] == rough[key] for key in ("file", "entry", "began_ms"))
    assert not Path("gallery/a/.unfinished").exists()


def test_a_unit_starts_in_spite_of_a_damaged_file(picture):
    with unit("--demo") as u:
        u.post("recording", Path("one.wav").read_bytes())
    saved = Path("gallery/a/.unfinished")
    saved.write_bytes(saved.read_bytes()[:-9])
    with unit("--demo") as u:
        u.post("recording", Path("call.wav").read_bytes())
        assert_has_whole(u, picture, "gallery/a")
        assert b".unfinished: it is damaged; unfinished items will start anew" in u.process.stderr.readline()


@pytest.mark.realtime
@pytest.mark.threads
@pytest.mark.parametrize("line_first", [True, False])
def test_a_units_line_and_a_recording_add_up(picture, line_first):
    with sound_cards() as (env, _), unit("--device", "line_b", env=env) as u:
        u.ready()
        if line_first:
            play("one.wav", env)
            until(lambda: SAVED.exists() and u.get("state")["incoming"]["stopped"])
        u.post("recording", Path("two.wav").read_bytes())
        if not line_first:
            play("one.wav", env)
        assert_has_whole(u, picture)
    assert not SAVED.exists() and len(list(Path("gallery").glob("*.png"))) == 1


def assert_shows_whole(page, want):
    page.until(lambda: page.texts(".in .status") == [] and len(page.texts(".in")) == 1, "whole picture", 40)
    assert (levels(page.download("Save picture")) == want).all()
    until(lambda: page.execute_async_script(STORED) == 0)
    assert len(page.open().texts(".in")) <= 1 and page.says(".in", "Details") and page.texts(".in .status") == []


@pytest.mark.web
@pytest.mark.realtime
@pytest.mark.parametrize("ending", ["stop", "reload", "none"])
def test_web_listening_and_then_a_recording_add_up(picture, ending):
    with browser(microphone("one.wav")) as page:
        page.open().press("Listen")
        page.says(".in", "The sound stopped")
        if ending == "stop":
            page.press("Stop listening")
            page.says(".in", "only a rough picture")
        if ending == "reload":
            assert page.execute_async_script(STORED) > 0
            page.open()
        page.give(".recording", "two.wav")
        assert_shows_whole(page, picture)


@pytest.mark.web
@pytest.mark.realtime
def test_web_a_recording_and_listening_after_a_reload_add_up(picture):
    with browser(microphone("two.wav")) as page:
        page.open().give(".recording", "one.wav")
        page.says(".note", "one.wav: The recording ends about")
        until(lambda: page.execute_async_script(STORED))
        page.open().press("Listen")
        page.says(".line-status", "Got it")
        assert_shows_whole(page, picture)
