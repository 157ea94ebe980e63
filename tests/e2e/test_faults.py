"""Bad luck and bad input: nothing hangs, crashes or loses a saved picture."""
import fcntl
import os
import resource
import signal
import struct
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from kit import BUILD, PROGRAM, other_sounds, read_sound, refusal, reports, run, shell, write_sound


def limited(kind, most):
    return lambda: resource.setrlimit(kind, (most, most))


@pytest.mark.parametrize("mode", ["phone", "robot8bw"])
def test_samples_that_are_no_numbers_or_full_scale(mode):
    run("send", "testcard", "--mode", mode, "-o", "call.wav")
    junk = np.random.default_rng(1).choice([np.nan, np.inf, -np.inf, 1e38, -1, 1, 1e-42], 20000)
    sound = np.r_[junk, np.ones(9000), np.zeros(4000), read_sound("call.wav"), junk].astype("<f4")
    sound[40000] = np.nan
    Path("in.wav").write_bytes(struct.pack("<4sI8sIHHIIHH4sI", b"RIFF", 36 + sound.nbytes, b"WAVEfmt ", 16, 3, 1, 8000,
                                           32000, 4, 32, b"data", sound.nbytes) + sound.tobytes())
    assert [report["complete"] for report in reports("receive", "in.wav")] == [True]


def test_a_full_disk_leaves_the_old_file_and_no_scraps():
    run("send", "testcard", "--mode", "cable", "-o", "call.wav")
    for name, words in (("old.png", ["receive", "call.wav"]), ("old.wav", ["send", "testcard"]),
                        ("old.flac", ["send", "testcard"]), ("old.s16", ["monitor", "testcard"])):
        Path(name).write_text("old")
        assert name in refusal(*words, "-o", name, preexec_fn=limited(resource.RLIMIT_FSIZE, 500))
        assert Path(name).read_text() == "old"
    assert len(os.listdir()) == 5
    assert "No space" in refusal("send", "testcard", "-o", "/dev/full")


def test_a_closed_pipe_ends_it_and_the_picture_is_saved():
    run("send", "testcard", "--mode", "cable", "-o", "call.wav")
    for words in (["send", "testcard", "-o", "-"], ["receive", "call.wav", "-o", "in/", "--json"]):
        reader, writer = os.pipe()
        os.close(reader)
        done = subprocess.run([PROGRAM, *words], stdout=writer, stderr=subprocess.PIPE, timeout=60)
        os.close(writer)
        assert done.returncode == 1 and b"standard output" in done.stderr
    assert len(os.listdir("in")) == 1


def test_a_kill_while_saving_leaves_only_whole_pictures():
    run("send", "testcard", "testcard", "--mode", "cable", "--size", "16x16", "-o", "call.wav")
    run("receive", "call.wav", "-o", "in/", status=-signal.SIGKILL,
        env=dict(os.environ, LD_PRELOAD=str(BUILD / "tests/killshim.so")))
    whole, = Path("in").iterdir()
    assert np.array(Image.open(whole)).shape == (16, 16)


def test_an_orphaned_draft_is_removed_and_one_in_use_is_not():
    """They have names where the file system has no nameless files, as on a memory stick."""
    for name in (".stillphone-1-0.part", ".stillphone-2-0.part", ".other.part"):
        Path(name).touch()
        os.utime(name, (0, 0))
    with open(".stillphone-2-0.part") as in_use:
        fcntl.flock(in_use, fcntl.LOCK_EX)
        run("capture", "testcard", "-o", "a.png")
    assert sorted(map(str, Path().glob(".*.part"))) == [".other.part", ".stillphone-2-0.part"]


@pytest.mark.parametrize("name, content, command", [
    ("a.pgm", b"P5 10001 10000 255\n", "capture"), ("a.pgm", b"P5 99999999999999999999 1 255\n", "capture"),
    ("a.bmp", b"BM" + struct.pack("<IIIIiiHHI", 0, 0, 54, 40, 60000, -60000, 1, 24, 0) + bytes(99), "capture"),
    ("a.y4m", b"YUV4MPEG2 W60000 H60000 F25:1\nFRAME\n", "watch"),
    ("a.wav", struct.pack("<4sI8sIHHIIHH4sI", b"RIFF", 99, b"WAVEfmt ", 16, 1, 200, 8000, 3200000, 400, 16, b"data", 0),
     "receive")])
def test_release_build_refuses_past_its_limits_in_little_memory(name, content, command):
    Path(name).write_bytes(content + bytes(4000))
    words = refusal(command, name, "-o", "out.png", preexec_fn=limited(resource.RLIMIT_AS, 300 << 20))
    assert name in words and "memory" not in words


@pytest.mark.parametrize("name", [b"LIST", b"INFO"])
def test_a_wav_whose_tag_points_back_at_itself_is_refused(name):
    tag = struct.pack("<4sI", b"XXXX", 2**32 - 8)
    Path("a.wav").write_bytes(struct.pack("<4sI4s4sI", b"RIFF", 112, b"WAVE", name, 100) + b"INFO" + tag + bytes(88))
    assert "a.wav" in refusal("receive", "a.wav")


@pytest.mark.long
def test_speech_music_and_noise_are_no_picture():
    t = np.arange(240000) / 8000
    ticking = [0.2 * np.sin(2 * np.pi * 1200 * t) * (t % period < 0.009) for period in (0.15, 0.5, 1)]
    write_sound("other.wav", np.concatenate([other_sounds(240), *ticking]))
    assert reports("receive", "other.wav", status=3) == []


@pytest.mark.parametrize("rate", np.random.default_rng(1).integers(8000, 192000, 4).tolist())
def test_any_rate(rate):
    shell(f"{PROGRAM} send testcard --mode cable --rate {rate} -o - | {PROGRAM} receive - -o got.pgm")
    assert reports("compare", "got.pgm", "testcard")[0]["identical"]


def test_damage_in_a_flac_file_costs_only_that_place():
    run("send", *["testcard"] * 3, "--mode", "phone", "-o", "call.flac")
    whole = Path("call.flac").read_bytes()
    Path("call.flac").write_bytes(whole[:len(whole) * 4 // 10] + bytes(16) + whole[len(whole) * 4 // 10 + 16:])
    found = reports("receive", "call.flac", status=(0, 4))
    assert len(found) == 3 and found[0]["verified"] and found[2]["verified"]


@pytest.mark.parametrize("name", ["call.flac", "call.ogg"])
def test_a_disk_that_fills_at_the_last_byte(name):
    run("send", "testcard", "--mode", "cable", "-o", name)
    assert reports("receive", name)[0]["verified"]
    assert name in refusal("send", "testcard", "--mode", "cable", "-o", name,
                           preexec_fn=limited(resource.RLIMIT_FSIZE, os.path.getsize(name) - 50))
