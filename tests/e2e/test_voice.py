"""The mode voice from the command line, and through a real neural noise suppressor."""
import re
import wave

import numpy as np
import pytest
from PIL import Image

from calls import amr, meeting
from kit import (PROGRAM, classic_picture, levels, other_sounds, psnr, read_sound, refusal, reports, run, scene, shell,
                 write_sound)

RATE = 16000


def sound_of(picture, *options):
    run("send", picture, "--mode", "voice", *options, "-o", "call.wav")
    return read_sound("call.wav")


def hear(sound, status=0):
    write_sound("heard.wav", sound, rate=RATE)
    return reports("receive", "heard.wav", "-o", "in/", status=status)


@pytest.mark.suppressor
def test_it_crosses_a_neural_suppressor_that_stops_any():
    want = classic_picture()
    report, = hear(meeting(sound_of("sent.pgm")[:18 * RATE], RATE))
    assert report["mode"] == "voice" and report["verified"] and (levels(report["file"]) == want).all()
    run("send", "sent.pgm", "--mode", "any", "--rate", RATE, "-o", "any.wav")
    found = hear(meeting(read_sound("any.wav")[:18 * RATE], RATE), status=(3, 4))
    assert not any(report["verified"] for report in found)


def test_a_photograph_needs_no_other_option_and_crosses_a_mobile_call():
    scene(320, 240).save("photo.png")
    sound = sound_of("photo.png", "--seconds", 15)
    assert 14.5 < len(sound) / RATE <= 15
    report, = hear(amr(sound, 12.2, rate=RATE))
    assert report["verified"] and report["lossy"]
    assert psnr(Image.open(report["file"]).resize((320, 240)), scene(320, 240), 255) > 32


def test_a_size_or_a_classic_picture_is_sent_exact():
    scene(320, 240).save("photo.png")
    classic_picture()
    for words, width in ((["sent.pgm"], 128), (["photo.png", "--size", "64x48"], 64)):
        report, = reports("loopback", *words, "--mode", "voice", "--snr", 20)
        assert report["identical"] and not report["lossy"] and report["width"] == width
    assert "--mode auto" in refusal("send", "photo.png", "--photo", "-o", "call.wav", status=0)


def test_a_file_is_wideband_and_raw_sound_is_not():
    sound_of("testcard", "--size", "32x32")
    with wave.open("call.wav") as file:
        assert file.getframerate() == RATE
    shell(f"{PROGRAM} send testcard --size 32x32 --mode voice --raw -o call.raw")
    assert reports("receive", "call.raw", "--raw", "--rate", 8000)[0]["verified"]
    run("line", "call.wav", "--snr", 15, "--shift", 40, "-o", "line.wav")
    assert reports("receive", "line.wav")[0]["shift_hz"] == pytest.approx(40, abs=1)


def test_sendings_that_are_cut_short_add_up():
    want = classic_picture()
    noise = np.random.default_rng(1)
    overs = [np.r_[sound_of("sent.pgm")[:3 * RATE], np.zeros(RATE)] for _ in range(4)]
    overs = [over + noise.normal(0, 0.04, len(over)) for over in overs]
    rough, = hear(overs[0], status=4)
    assert psnr(levels(rough["file"]), want) > 20 and rough["more_seconds"] > 0
    exact = next(report for report in hear(np.concatenate(overs), status=(0, 4)) if report["verified"])
    assert (levels(exact["file"]) == want).all()


def test_a_wrong_speed_is_borne_or_named():
    classic_picture()
    write_sound("start.wav", sound_of("sent.pgm")[:12 * RATE], rate=RATE)
    for speed in (0.98, 48000 / 44100):
        shell(f"sox start.wav played.wav speed {speed}")
        report, = reports("receive", "played.wav")
        assert report["clock_ppm"] == pytest.approx(1e6 * (1 / speed - 1), abs=300)
    shell("ffmpeg -i start.wav -af atempo=1.5 hurried.wav")
    assert "set the player's speed to 1x" in refusal("receive", "hurried.wav", status=3)


@pytest.mark.long
def test_speech_and_music_are_not_taken_for_it():
    write_sound("other.wav", other_sounds(120))
    assert "voice" not in refusal("receive", "other.wav", status=3)


def test_a_better_path_is_never_forecast_to_take_longer():
    for words in ("Yes", "The bridge is closed; we are safe", "Meet at the school at six. " * 9):
        said = run("send", "--text", words, "-o", "call.wav").stderr.decode()
        good, mobile, poor = map(int, re.findall(r"(?:about|within|after) (\d+) s", said))
        assert 0 < good <= mobile <= poor
