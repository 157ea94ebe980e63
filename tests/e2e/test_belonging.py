"""The station says what belongs together, and `receive`, the gallery and the page go by that."""
import os
import time
from pathlib import Path

import numpy as np
import pytest

from kit import read_sound, reports, run, scene, until, write_sound
from unit_kit import browser, microphone, unit

RATE = 8000
PAUSE = np.zeros(2 * RATE)


def sound_of(*words, seconds=None):
    run("send", *words, "--mode", "any", "-o", "call.wav")
    return read_sound("call.wav")[:seconds and round(seconds * RATE)].copy()


def three_files(seed):
    """A clean path has one every 2.5 s."""
    names = [f"{seed}-{number}.bin" for number in (1, 2, 3)]
    for number, name in enumerate(names):
        Path(name).write_bytes(np.random.default_rng([seed, number]).bytes(1500))
    return sound_of(*names, "--file", seconds=7.4)


def without_item_1(batch):
    return batch[round(2.4 * RATE):]


def stream(seed):
    views = (np.array(scene(160, 120, seed + n).convert("L")) for n in range(12))
    Path("film.y4m").write_bytes(b"YUV4MPEG2 W160 H120 F1:1 Ip A1:1 Cmono\n"
                                 + b"".join(b"FRAME\n" + view.tobytes() for view in views))
    return sound_of("film.y4m", "--every", 4)


def history(u):
    return u.get("history?count=99")["entries"]


def test_receive_tells_a_second_batch_from_a_replay():
    first, second = three_files(1), three_files(2)
    write_sound("two.wav", np.r_[without_item_1(first), PAUSE, second])
    started_ms = 1000 * time.time()
    got = reports("receive", "two.wav", "-o", "in/", status=4)
    assert [(r["number"], r["missing"]) for r in got] == [(2, [1, 3]), (3, [1]), (1, [2, 3]), (2, [3]), (3, [])]
    assert [r["sending"] == got[0]["sending"] for r in got] == [True, True, False, False, False]
    assert len({r["entry"] for r in got}) == 5 and started_ms <= got[0]["began_ms"] == got[1]["began_ms"]
    assert b"item 1 of 3 is missing" in run("receive", "two.wav", "-o", "twice/", status=4).stderr

    write_sound("again.wav", np.r_[without_item_1(first), PAUSE, first])
    again = reports("receive", "again.wav", "-o", "other/")
    assert len({r["entry"] for r in again}) == 3 and again[-1]["sending"] == again[0]["sending"]
    assert not {r["entry"] for r in again} & {r["entry"] for r in got}


def test_a_gallery_keeps_the_last_picture_of_each_stream_and_its_stamps():
    write_sound("streams.wav", np.r_[stream(0), PAUSE, PAUSE, stream(20), sound_of("--text", "Yes", seconds=4)])
    with unit("--demo") as u:
        u.post("recording", Path("streams.wav").read_bytes())
        before = until(lambda: [entry for entry in history(u) if entry["kind"] == "text"] and history(u))
    assert [entry["live"] for entry in before] == [False, True, True]
    assert len({entry["entry"] for entry in before}) == 3 and all(entry["began_ms"] for entry in before)
    with unit("--demo") as u:
        assert history(u) == before


@pytest.mark.web
@pytest.mark.realtime
def test_web_got_it_waits_for_all_of_a_second_batch():
    first, second = three_files(1), three_files(2)
    write_sound("two.wav", np.r_[first, PAUSE, second[:round(3.3 * RATE)]])
    with browser(microphone("two.wav")) as page:
        page.open().press("Listen")
        page.says(".line-status", "Got it", 60)
        page.says(".in", "2-1.bin")
        for _ in range(20):
            assert "Got it" not in page.part(".line-status").text
            time.sleep(0.05)


@pytest.mark.web
@pytest.mark.parametrize("on_a_unit", [False, True])
def test_web_a_second_yes_and_a_second_stream_are_entries_of_their_own(on_a_unit):
    yes = sound_of("--text", "Yes", seconds=4)
    write_sound("all.wav", np.r_[yes, PAUSE, yes, PAUSE, stream(0), PAUSE, PAUSE, stream(20), PAUSE, yes])
    with unit("--demo") as u, browser() as page:
        for fresh in (True, False):
            page.open(u.url) if on_a_unit else page.open()
            if fresh:
                page.give("#a .recording", "all.wav")
            page.until(lambda: page.texts("#a .in .text") == ["Yes"] * 3, "third text", 60)
            assert ["live" in about for about in page.texts("#a .in .about")] == [False, False, True, True, False]


@pytest.mark.web
def test_web_what_release_1_2_kept_opens_whole():
    label = "mode=any\ncomplete=1\nverified=1\nkind={}\nidentity={}\n"
    Path("old/a/files").mkdir(parents=True)
    kept = [("yes.txt", "text", 7), ("yes-2.txt", "text", 7), ("opened.age", "sealed", 8), ("opened.txt", "text", 8),
            ("shut.age", "sealed", 9)]
    for n, (name, kind, identity) in enumerate(kept):
        Path("old/a/files", name).write_text(name)
        Path("old/a/files", f".{name}.label").write_text(label.format(kind, identity))
        os.utime(Path("old/a/files", name), (1.78e9 + n,) * 2)
    with unit("--demo", "-o", "old") as u, browser() as page:
        page.open(u.url)
        page.until(lambda: page.texts("#a .in .text") == ["yes.txt", "yes-2.txt", "opened.txt"], "texts", 30)
        assert len(page.texts("#a .in")) == 4 and page.texts("#a .in .actions").count("Unlock") == 1
