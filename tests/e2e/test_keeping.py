"""Nothing that has arrived is forgotten, saved twice, or confirmed and thrown away."""
import errno
import os
import shutil
from itertools import takewhile
from pathlib import Path

import numpy as np
import pytest

from kit import (BUILD, classic_picture, free_port, levels, read_sound, refusal, reports, reports_and_remarks, run,
                 running, scene, until, write_levels, write_sound)
from sip_kit import HERE, answering
from unit_kit import unit

QUIET = np.zeros(2 * 8000)
SYNCSHIM = str(BUILD / "tests/syncshim.so")


def any_sound(name, seed):
    """Gives the picture, and its sound. The picture is grainy, so that a clean path needs about 6 s of that."""
    grain = np.random.default_rng(seed).integers(-3, 4, (128, 128))
    want = write_levels(name, (classic_picture(name, seed) + grain).clip(0, 63))
    run("send", name, "--mode", "any", "-o", "call.wav")
    return want, read_sound("call.wav")


def halves(sound):
    """Two parts that are each too short for the picture, and together enough."""
    return sound[:34000], sound[64000:104000]


def test_eight_unfinished_pictures_are_all_finished_later():
    pictures = [any_sound(f"{seed}.pgm", seed) for seed in range(8)]
    parts = [np.r_[halves(sound)[half], QUIET] for half in (0, 1) for _, sound in pictures]
    write_sound("mixed.wav", np.concatenate(parts))
    found = reports("receive", "mixed.wav", "-o", "in/")
    assert [report["verified"] for report in found] == [False] * 8 + [True] * 8
    assert len(os.listdir("in")) == 8
    for (want, _), rough, exact in zip(pictures, found[:8], found[8:]):
        assert rough["file"] == exact["file"] and (levels(exact["file"]) == want).all()


@pytest.mark.parametrize("output", ["in/", "got.pgm"])
def test_a_later_run_adds_to_what_an_earlier_one_heard(output):
    want, sound = any_sound("sent.pgm", 1)
    for name, part in zip(("one.wav", "two.wav"), halves(sound)):
        write_sound(name, part)
    before = set(Path().rglob("*"))
    (rough,), said = reports_and_remarks("receive", "one.wav", "-o", output, status=4)
    assert "the two add up" in said
    again, = reports("receive", "one.wav", "-o", output, status=4)
    assert again["more_seconds"] == pytest.approx(rough["more_seconds"], abs=0.3)
    (whole,), said = reports_and_remarks("receive", "two.wav", "-o", output)
    assert whole["file"] == rough["file"] and (levels(whole["file"]) == want).all() and "add up" not in said
    assert {path for path in Path().rglob("*") if path.is_file()} - before == {Path(whole["file"])}


def test_what_was_heard_goes_with_its_rough_picture_and_damage_to_it_is_a_warning():
    for name, part in zip(("one.wav", "two.wav"), halves(any_sound("sent.pgm", 1)[1])):
        write_sound(name, part)
    run("receive", "one.wav", "-o", "got.png", status=4)
    os.remove("got.png")
    run("receive", "two.wav", "-o", "got.png", status=4)
    Path(".got.png.unfinished").write_bytes(Path(".got.png.unfinished").read_bytes()[:-9])
    assert ".got.png.unfinished: it is damaged" in refusal("receive", "one.wav", "-o", "got.png", status=4)


def test_a_later_run_finishes_a_file():
    Path("list.bin").write_bytes(np.random.default_rng(1).bytes(5000))
    run("send", "list.bin", "--file", "--mode", "any", "-o", "call.wav")
    for name, part in zip(("one.wav", "two.wav"), halves(read_sound("call.wav"))):
        write_sound(name, part)
    run("receive", "one.wav", "-o", "in/", status=3)
    report, = reports("receive", "two.wav", "-o", "in/")
    assert Path(report["file"]).read_bytes() == Path("list.bin").read_bytes() and len(os.listdir("in")) == 1


@pytest.mark.parametrize("output", ["in/", "got.pgm"])
def test_recordings_add_up_past_another_picture(output):
    want, sound = any_sound("sent.pgm", 1)
    for name, part in zip(("one.wav", "two.wav"), halves(sound)):
        write_sound(name, part)
        assert not reports("receive", name, "-o", f"{name}.png", status=4)[0]["verified"]
    write_sound("other.wav", any_sound("other.pgm", 2)[1][:12000])
    exact, = reports("receive", "one.wav", "two.wav", "-o", output)
    assert exact["verified"] and (levels(exact["file"]) == want).all()
    found = reports("receive", "one.wav", "other.wav", "two.wav", "-o", output, status=4 if output == "in/" else 0)
    assert [report["verified"] for report in found] == ([True, False] if output == "in/" else [True])


def test_a_recording_that_cannot_be_read_does_not_spoil_the_others():
    want, sound = any_sound("sent.pgm", 1)
    for name, part in zip(("one.wav", "two.wav"), halves(sound)):
        write_sound(name, part)
    assert "lost.wav" in refusal("receive", "one.wav", "lost.wav", "two.wav", "-o", "got.pgm")
    assert (levels("got.pgm") == want).all()


def test_a_rough_file_that_the_user_has_changed_is_not_replaced():
    want, sound = any_sound("sent.pgm", 1)
    first, second = ((np.r_[part, np.zeros(8000 * 40)] * 32767).astype("<i2").tobytes() for part in halves(sound))
    with running("receive", "-", "--raw", "--rate", 8000, "-o", "in/", stdin=-1) as receiver:
        receiver.stdin.write(first)
        receiver.stdin.flush()
        receiver.stderr.readline()
        rough, = Path("in").iterdir()
        rough.write_text("the user's own")
        receiver.communicate(second)
    exact, = set(Path("in").iterdir()) - {rough}
    assert rough.read_text() == "the user's own" and (levels(exact) == want).all()


def test_a_stream_that_stalls_after_the_picture_saves_it_once():
    _, sound = any_sound("sent.pgm", 1)
    write_sound("stalls.wav", np.r_[sound[:96000], np.zeros(4800), sound[96000:192000], QUIET, sound[192000:288000]])
    assert [report["verified"] for report in reports("receive", "stalls.wav")] == [True]


def test_joining_a_fast_mode_late_says_so_and_saves_nothing():
    scene(600, 400).save("photo.png")
    run("send", "photo.png", "--photo", "--mode", "noisy", "-o", "call.wav")
    write_sound("late.wav", read_sound("call.wav")[3 * 8000:])
    assert "signal in the mode noisy, but its start is missing" in refusal("receive", "late.wav", "-o", "in/", status=3)
    assert os.listdir("in") == []


@pytest.mark.realtime
def test_a_picture_with_no_room_is_not_called_delivered():
    want = classic_picture()
    classic_picture("second.pgm", 2)
    with answering("-o", "only.pgm") as (far, port):
        said = refusal("send", "sent.pgm", "second.pgm", "--call", f"x@{HERE}:{port}", status=8)
        assert "sent.pgm: delivered" in said and "second.pgm: delivered" not in said
        assert far.wait(20) == 0 and b"-o FOLDER/" in far.stderr.read()
    assert (levels("only.pgm") == want).all()


@pytest.mark.realtime
@pytest.mark.threads
def test_a_unit_that_cannot_save_does_not_confirm():
    port = free_port()
    with unit("--answer", "--listen", f":{port}", "-o", "gallery") as far:
        shutil.rmtree("gallery")
        Path("gallery").write_text("in the way")
        said = refusal("send", "testcard", "--call", f"x@{HERE}:{port}")
        assert "not delivered: the far end heard all of it, but could not keep it" in said
        assert far.get("state")["gallery"]["unsaved"] == 1
        os.remove("gallery")
        until(far.pictures)


def disk_steps(said):
    """What the shim told of before the program's first line, with paths from the current folder."""
    lines = takewhile(lambda line: line.startswith("syncshim "), said.decode().splitlines())
    return [f"{what} {os.path.relpath(path)}" for _, what, path in map(str.split, lines)]


def test_a_file_and_its_new_folders_are_on_the_disk_before_it_is_told_of():
    run("send", "testcard", "--mode", "cable", "-o", "call.wav")
    env = dict(os.environ, LD_PRELOAD=SYNCSHIM)
    said = run("receive", "call.wav", "-o", "new/in/", env=env).stderr
    saved, = Path("new/in").iterdir()
    assert disk_steps(said) == ["named new", "synced .", "named new/in", "synced new",
                                "synced content", f"named {saved}", "synced new/in"]
    said = run("receive", "call.wav", "-o", "new/got.png", env=env).stderr
    assert disk_steps(said) == ["synced content", "named new/got.png", "synced new"]


def test_a_file_system_that_cannot_sync_folders_is_still_saved_in():
    run("send", "testcard", "--mode", "cable", "-o", "call.wav")
    run("receive", "call.wav", "-o", "in/", env=dict(os.environ, LD_PRELOAD=SYNCSHIM, SYNCSHIM_ERRNO=str(errno.EINVAL)))
    assert len(os.listdir("in")) == 1


@pytest.mark.realtime
def test_an_item_is_not_confirmed_if_its_folder_fails_to_sync():
    os.makedirs("gallery/files")
    port = free_port()
    env = dict(os.environ, LD_PRELOAD=SYNCSHIM, SYNCSHIM_ERRNO=str(errno.EIO))
    with unit("--answer", "--listen", f":{port}", "-o", "gallery", env=env, status=1) as far:
        said = refusal("send", "--text", "We are safe", "--call", f"x@{HERE}:{port}")
        assert "not delivered: the far end heard all of it, but could not keep it" in said
        assert "Input/output error" in far.get("state")["gallery"]["trouble"]
    assert os.listdir("gallery/files") == []


@pytest.mark.realtime
def test_a_caller_keeps_what_is_sent_back():
    theirs = classic_picture("theirs.pgm", 2)
    scene().save("ours.png")
    port = free_port()
    os.mkdir("caller")
    with unit("--answer", "--listen", f":{port}", "--size", "128x128") as far, \
            running("send", "../ours.png", "--size", "128x128", "--colour", "--call", f"x@{HERE}:{port}",
                    cwd="caller") as caller:
        far.post("picture", Path("theirs.pgm").read_bytes())
        far.ready().post("send")
        assert far.outcome()["state"] == "delivered" and caller.wait(60) == 0
    kept, = Path("caller").iterdir()
    assert (levels(kept) == theirs).all()
