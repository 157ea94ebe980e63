"""The mode vocoder, and a short text in auto, through the real Codec 2."""
import re
import runpy
import shutil
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from calls import amr, codec2, opus
from kit import ROOT, other_sounds, psnr, read_sound, refusal, reports, run, scene, write_sound
from unit_kit import browser, microphone

TEXT = "All well. We need water and insulin. Bridge is out."
RATE = 8000
PERIOD = 3136
specified = runpy.run_path(str(ROOT / "tests/peers/spec_vocoder_sender.py"))["send"]


def sound_of(*words, mode="vocoder"):
    run("send", *words, "--mode", mode, "--rate", RATE, "-o", "call.wav")
    return read_sound("call.wav")


def hear(sound, status=0):
    write_sound("heard.wav", sound)
    return reports("receive", "heard.wav", "-o", "in/", status=status)


def radio(sound, bits=3200):
    """Its frames begin 7 ms after the sound does."""
    return codec2(np.r_[np.zeros(RATE + 104), sound / 2], bits)


@pytest.mark.parametrize("path, seconds", [
    (radio, 6), (lambda sound: radio(sound, 1300), 12), (lambda sound: opus(sound, 6), 9),
    (lambda sound: amr(sound, 4.75), 8)], ids=["M17", "Codec 2 at 1300", "Opus", "AMR"])
def test_a_text_crosses_in_seconds_from_wherever_it_is_joined(path, seconds):
    report, = hear(path(sound_of("--text", TEXT)[11111:][:seconds * RATE]))
    assert report["text"] == TEXT and report["mode"] == "vocoder"


def test_a_photograph_sharpens_with_no_other_option():
    scene(320, 240).save("photo.png")
    said = run("send", "photo.png", "--mode", "vocoder", "-o", "call.wav").stderr.decode()
    first, usual = map(int, re.search(r"radio has a first picture within about (\d+) s.* (\d+) s", said).groups())
    heard = radio(read_sound("call.wav")[:90 * RATE])
    small, sharper = (hear(heard[:seconds * RATE])[0] for seconds in (first + 1, 90))
    assert first < 20 < 90 < usual and small["verified"] and small["sharpening"] and sharper["verified"]
    qualities = [psnr(Image.open(r["file"]).resize((320, 240)), scene(320, 240), 255) for r in (small, sharper)]
    assert 24 < qualities[0] < qualities[1] - 2


def test_a_batch_of_a_text_and_a_file_in_private():
    Path("key").write_text("correct horse battery staple")
    Path("list.csv").write_text("water,12\nrice,3\n")
    sound = sound_of("list.csv", "--file", "--text", TEXT, "--private", "--passphrase-file", "key")
    write_sound("heard.wav", radio(sound))
    found = reports("receive", "heard.wav", "-o", "in/", "--passphrase-file", "key")
    saved = {report["kind"]: Path(report["file"]).read_text() for report in found if report["private"]}
    assert saved["text"].strip() == TEXT and saved["file"] == "water,12\nrice,3\n"


def test_sendings_add_up_and_so_do_other_kinds_of_burst():
    data = np.random.default_rng(1).bytes(900)
    Path("noise.bin").write_bytes(data)
    overs = [radio(sound_of("noise.bin", "--file")[:9 * RATE]) for _ in range(3)]
    hiss = np.r_[sound_of("noise.bin", "--file", mode="any")[:4992], np.zeros(RATE)]
    hiss += np.random.default_rng(1).normal(0, 0.02, len(hiss))
    for n, short in enumerate((np.r_[overs[0], overs[1]], hiss)):
        write_sound("heard.wav", short)
        assert "came only in part" in refusal("receive", "heard.wav", "-o", f"{n}/", status=3)
    for enough in (overs, [hiss, overs[0]]):
        report, = hear(np.concatenate(enough))
        assert Path(report["file"]).read_bytes() == data
        shutil.rmtree("in")


def test_an_exact_picture_shows_nothing_until_it_is_whole():
    scene(32, 24).save("small.png")
    sound = sound_of("small.png", "--size", "32x24", "--colour")
    write_sound("start.wav", sound[:6 * RATE])
    assert "came only in part" in refusal("receive", "start.wav", "-o", "got.png", status=3)
    assert not Path("got.png").exists()
    report, = hear(sound)
    assert np.array_equal(Image.open(report["file"]), scene(32, 24))


def test_other_sounds_just_before_it_do_not_slow_it():
    Path("noise.bin").write_bytes(np.random.default_rng(1).bytes(500))
    spoken, sung = (sound_of("noise.bin", "--file", mode=mode)[:20 * RATE] for mode in ("vocoder", "voice"))
    before = np.r_[sung[:6 * RATE], np.random.default_rng(1).normal(0, 0.01, 2 * RATE)]
    alone, after = (hear(radio(sound))[0]["seconds"] for sound in (spoken, np.r_[before, spoken]))
    assert after < alone + 1.3


def test_it_bears_stalls_and_a_hold():
    Path("noise.bin").write_bytes(np.random.default_rng(1).bytes(500))
    heard = radio(sound_of("noise.bin", "--file")[:22 * RATE])
    pieces = np.split(heard, np.arange(2, 22, 2) * RATE)
    gaps = [160, 900, 2500, 0, 5 * RATE, 300, 0, 1600, 0, 0, 0]
    assert hear(np.concatenate([np.r_[piece, np.zeros(gap)] for piece, gap in zip(pieces, gaps)]))[0]["verified"]


def test_a_short_text_in_auto_has_every_kind_of_burst_and_is_reported_once():
    said = run("send", "--text", TEXT, "--mode", "auto", "--rate", RATE, "-o", "call.wav").stderr.decode()
    sound, poor_s = read_sound("call.wav"), int(re.search(r"poor path after (\d+) s", said)[1])
    for heard, mode in ((sound, "voice"), (sound[int(5.4 * RATE):], "any"), (radio(sound), "vocoder"),
                        (radio(sound[:poor_s * RATE], 1600), "vocoder")):
        report, = hear(heard)
        assert (report["text"], report["mode"]) == (TEXT, mode)


def test_a_photograph_in_auto_has_its_first_size_spoken_too():
    scene(640, 480).save("photo.png")
    sound = sound_of("photo.png", mode="auto")[:60 * RATE]
    spoken, = hear(radio(sound))
    assert spoken["verified"] and spoken["mode"] == "vocoder" and spoken["sharpening"]
    whole, = hear(sound)
    assert whole["mode"] == "voice" and whole["width"] > spoken["width"]


@pytest.mark.parametrize("mode", ["voice", "any"])
def test_a_sound_that_was_rebuilt_names_the_mode_to_ask_for(mode):
    write_sound("heard.wav", radio(sound_of("testcard", mode=mode)[:12 * RATE]))
    said = refusal("receive", "heard.wav", status=3)
    assert f"the mode {mode}" in said and "have it sent in the mode vocoder" in said


@pytest.mark.web
@pytest.mark.realtime
def test_web_a_listener_is_told_of_a_rebuilt_sound_and_then_gets_a_spoken_text():
    sung, spoken = sound_of("testcard", mode="voice")[:16 * RATE], sound_of("--text", TEXT)
    write_sound("heard.wav", radio(np.r_[sung, spoken]))
    with browser(microphone("heard.wav")) as page:
        page.open().press("Listen")
        page.says(".line-status", "choose the mode vocoder", 40)
        page.says(".in", TEXT, 40)
        page.until(lambda: "vocoder" not in "".join(page.texts(".line-status")), "end to the advice", 10)


def test_a_sound_too_short_for_its_header_is_named():
    scene(320, 240).save("photo.png")
    write_sound("heard.wav", sound_of("photo.png")[:5 * PERIOD + 500])
    assert "a signal in the mode vocoder, but too little" in refusal("receive", "heard.wav", status=3)


@pytest.mark.long
def test_speech_and_music_are_not_taken_for_it():
    sounds = other_sounds(120)
    write_sound("other.wav", np.r_[sounds, radio(sounds)])
    assert "vocoder" not in refusal("receive", "other.wav", status=3)


@pytest.mark.parametrize("brief", [True, False])
def test_from_an_independent_sender(brief):
    parcel = b"\1\0" + TEXT.encode()
    report, = hear(radio(specified(parcel, range(40000, 40024), brief)))
    assert report["text"] == TEXT


def test_a_later_version_is_named():
    write_sound("heard.wav", specified(bytes(99), range(12), brief=False, version=5))
    assert "needs a newer stillphone" in refusal("receive", "heard.wav", status=3)


def test_what_would_never_arrive_is_refused():
    Path("large.bin").write_bytes(np.random.default_rng(1).bytes(2 ** 20))
    sending = "--mode", "vocoder", "-o", "call.wav"
    assert "that vocoder can carry in one sound" in refusal("send", "large.bin", "--file", *sending, status=2)
    assert "it needs 20 s for each" in refusal("send", "testcard", "--every", 3, "--count", 2, *sending, status=2)


def test_line_and_measure_take_it():
    sound_of("--text", TEXT)
    run("line", "call.wav", "--band", "--snr", 15, "-o", "line.wav")
    assert reports("receive", "line.wav")[0]["text"] == TEXT
    poor, good = reports("measure", "testcard", "--mode", "vocoder", "--snr", "-15:25:40", "--trials", 1)
    assert poor["picture_error_rate"] == 1 and good["picture_error_rate"] == 0
