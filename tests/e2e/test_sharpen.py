"""Photographs that sharpen, one way."""
import io
import os
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from calls import amr
from kit import (PROGRAM, ROOT, classic_picture, levels, psnr, read_sound, refusal, reports, run, scene, shell,
                 write_sound)

RATE = 16000
QUICK = ["--mode", "auto", "--bytes", 1500]  # all sizes are then a quarter of the usual, and so are the times


def photograph(name="photo.png", seed=1):
    blocks = np.random.default_rng(seed).integers(0, 256, (30, 40, 3), np.uint8)
    picture = Image.blend(scene(320, 240, seed), Image.fromarray(blocks).resize((320, 240), Image.BICUBIC), 0.4)
    picture.save(name)
    return picture


def sound_of(*words, seconds=40):
    shell(f"{PROGRAM} send {' '.join(map(str, words))} --raw --rate {RATE} -o - | head -c {2 * RATE * seconds} >raw")
    return np.fromfile("raw", "<i2") / 32768


def hear(sound, start, end, *options, status=0, into="in/"):
    write_sound("heard.wav", sound[int(start * RATE):int(end * RATE)], rate=RATE)
    return reports("receive", "heard.wav", "-o", into, *options, status=status)


def quality(report, want):
    return psnr(Image.open(report["file"]).convert("RGB").resize(want.size, Image.LANCZOS), want, 255)


def test_it_is_one_file_that_sharpens_for_as_long_as_one_listens():
    want = photograph()
    sound = sound_of("photo.png", *QUICK)
    Path("note").write_text('#!/bin/sh\necho "$1" >>ran\n')
    os.chmod("note", 0o755)
    figures = []
    for seconds in (2.5, 8, 35):
        report, = hear(sound, 0, seconds, "--exec", "./note", into=f"{seconds}/")
        assert report["verified"] and report["sharpening"] and len(os.listdir(str(seconds))) == 1
        figures.append(quality(report, want))
    assert min(np.diff(figures)) > 2 and len(Path("ran").read_text().splitlines()) == 3


@pytest.mark.long
def test_a_mobile_call_has_the_usual_size_within_a_fifth_more_time_than_in_voice():
    want = photograph()
    times = {}
    for mode in ("voice", "auto"):
        report, = hear(amr(sound_of("photo.png", "--mode", mode), 12.2, rate=RATE), 0, 40, into=f"{mode}.png")
        times[mode] = report["start_seconds"] + report["seconds"], quality(report, want)
    assert times["auto"][1] > times["voice"][1] - 0.2 and times["auto"][0] < 1.2 * times["voice"][0]


def test_a_late_listener_gets_it_and_a_smaller_size_never_replaces_a_larger():
    want = photograph()
    sound = sound_of("photo.png", *QUICK)
    late, = hear(sound, 3.1, 10, into="late/")
    write_sound("first.wav", sound[:int(2.5 * RATE)], rate=RATE)
    both, = reports("receive", "heard.wav", "first.wav", "-o", "both/")
    assert quality(both, want) == quality(late, want) and len(os.listdir("both")) == 1
    assert quality(reports("receive", "first.wav", "-o", "first.png")[0], want) < quality(late, want) - 2


@pytest.mark.long
def test_an_over_keeps_to_its_time_and_follows_the_path():
    want = photograph()
    run("send", "photo.png", "--mode", "any", "--sharpen", "--seconds", 32, "-o", "over.wav")
    assert 31 < len(read_sound("over.wav")) / 8000 <= 32
    found = []
    for snr in (-4, 3, 15):
        run("line", "over.wav", "--band", "--snr", snr, "-o", "heard.wav")
        found += reports("receive", "heard.wav", "-o", f"{snr}.png")
    assert [report["sharpening"] for report in found] == [True, True, False]
    assert min(np.diff([quality(report, want) for report in found])) > 2


def test_auto_hisses_where_it_keys_a_radio_and_a_picture_of_1991_stays_exact():
    photograph()
    run("send", "photo.png", "--mode", "auto", "--vox", 0.1, "--seconds", 8, "-o", "radio.wav")
    assert reports("receive", "radio.wav")[0]["mode"] == "any"
    want = classic_picture()
    report, = hear(sound_of("sent.pgm", "--mode", "auto", seconds=8), 0, 8)
    assert (levels(report["file"]) == want).all() and not report["sharpening"]


@pytest.mark.long
def test_a_batch_has_every_photograph_small_before_any_is_large():
    wanted = [photograph(f"{seed}.png", seed) for seed in (1, 2)]
    sound = sound_of("1.png", "2.png", "--text", "Here", *QUICK)
    figures = {}
    for seconds in (6.5, 26):
        found = {report["number"]: report for report in hear(sound, 0, seconds, into=f"{seconds}/")}
        assert found[1]["text"] == "Here" and len(os.listdir(str(seconds))) == 3
        figures[seconds] = np.array([quality(found[2 + i], want) for i, want in enumerate(wanted)])
    assert min(figures[26] - figures[6.5]) > 2


def test_a_private_photograph_is_one_file_whether_it_is_opened_or_not():
    want = photograph()
    Path("words").write_text("plum tiger ladder cream")
    sound = sound_of("photo.png", *QUICK, "--passphrase-file", "words", seconds=12)
    first, = hear(sound, 0, 4, "--passphrase-file", "words", into="first/")
    opened, = hear(sound, 0, 12, "--passphrase-file", "words", into="open/")
    sealed, = hear(sound, 0, 12, status=9, into="sealed/")
    later, = reports("receive", sealed["file"], "--passphrase-file", "words", "-o", "later/")
    assert quality(later, want) == quality(opened, want) > quality(first, want) + 2
    assert opened["private"] and len(os.listdir("open")) == len(os.listdir("sealed")) == 1


def test_a_pipe_is_given_one_picture_and_count_waits_for_the_last_size():
    want = photograph()
    run("send", "photo.png", "--sharpen", "--seconds", 20, "-o", "call.wav")
    piped = run("receive", "call.wav", "-o", "-").stdout
    counted, = reports("receive", "call.wav", "-o", "in/", "--count", 1)
    assert piped.count(b"IEND") == 1 and not counted["sharpening"] and quality(counted, want) > 25
    assert np.array_equal(Image.open(io.BytesIO(piped)), Image.open(counted["file"]))


def test_the_same_photograph_sent_twice_is_two_files():
    photograph()
    sounds = [sound_of("photo.png", "--sharpen", "--seconds", 10) for _ in range(2)]
    found = hear(np.concatenate(sounds), 0, 20)
    assert len(found) == len(os.listdir("in")) == 2


def test_too_little_of_the_first_size_adds_up_with_the_next_sending():
    photograph()
    sounds = [sound_of("photo.png", "--mode", "auto", "--seconds", 75, seconds=2) for _ in range(2)]
    assert not hear(sounds[0], 0, 1.3, status=3)
    report, = hear(sounds[1], 0, 1.3)
    assert report["verified"] and len(os.listdir("in")) == 1


@pytest.mark.parametrize("options, words", [
    (["--mode", "phone"], "only a photograph"), (["--document"], "--document"), (["--seconds", 0.5], "too short")])
def test_what_cannot_sharpen_is_refused(options, words):
    photograph()
    assert words in refusal("send", "photo.png", "--sharpen", *options, "-o", "call.wav", status=2)


def test_the_kept_recording_opens():
    report, = reports("receive", ROOT / "tests/recordings/sharpen.flac")
    assert report["verified"] and not report["sharpening"] and report["seconds"] > 1.5


def test_a_false_sighting_at_the_start_does_not_hold_up_the_first_size():
    """Through a suppressor and Opus, the melody of this one is first seen 86 ms from where it is."""
    report, = reports("receive", ROOT / "tests/recordings/false-sighting.flac")
    assert report["verified"]


def test_one_syllable_that_is_read_too_surely_does_not_hold_up_the_first_size():
    """Through AMR at 12.2 kbit/s, the sixth of this one leads the decoder astray."""
    report, = reports("receive", ROOT / "tests/recordings/too-sure.flac")
    assert report["verified"]
