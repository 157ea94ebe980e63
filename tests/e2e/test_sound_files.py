"""The classic mode through sound files and pipes, with spandsp, sox and ffmpeg at the far end."""
import os
import pty
from pathlib import Path

import numpy as np
import pytest

from kit import (BUILD, PROGRAM, ROOT, classic_picture, levels, other_sounds, read_sound, refusal, reports, run,
                 running, shell, write_sound)


@pytest.fixture
def want():
    picture = classic_picture()
    run("send", "sent.pgm", "-o", "call.wav")
    return picture


def heard(*words, **how):
    run("receive", *words, "-o", "got.pgm", **how)
    return levels("got.pgm")


def test_spandsp_in_both_directions(want):
    peer = BUILD / "tests/v27peer"
    assert shell(f"{PROGRAM} send sent.pgm -o - --raw | {peer} receive") == want.tobytes()
    assert (heard("-", "--raw", "--rate", 8000, input=shell(f"{peer} send", input=want.tobytes())) == want).all()


@pytest.mark.parametrize("command", [
    "sox call.wav -r 44100 -t wav x", "sox call.wav -r 192000 -b 24 -t wav x", "sox call.wav -b 8 -t wav x",
    "sox call.wav -r 11025 -e float -b 64 -t wav x", "sox call.wav -e a-law -t wav x", "sox call.wav -t aiff x",
    "sox call.wav -r 22050 -e ima-adpcm -t wav x", "sox call.wav -t wav x remix 0 0 1", "sox call.wav -t au x",
    "sox call.wav -t wav x remix 1 1i", "sox call.wav -t flac x vol -1 dcshift 0.2",
    "ffmpeg -i call.wav -ar 44100 -b:a 128k -f mp3 x", "ffmpeg -i call.wav -rf64 always -f wav x",
    "ffmpeg -i call.wav -metadata title=call -write_bext 1 -f wav x"])
def test_formats_from_a_file_and_a_pipe(want, command):
    shell(command)
    assert (heard("x") == want).all() and (heard("-", input=Path("x").read_bytes()) == want).all()


@pytest.mark.parametrize("name, rate", [("a.flac", 44100), ("a.ogg", 48000), ("a.wav", 192000), ("-", 16000)])
def test_sox_reads_what_we_write(want, name, rate):
    piped = run("send", "sent.pgm", "-o", name, "--rate", rate, "--level", -20).stdout
    shell(f"sox {name} -r 8000 back.wav", input=piped)
    assert 20 * np.log10(read_sound("back.wav").std()) == pytest.approx(-20, abs=0.3)
    assert (heard("back.wav") == want).all()


@pytest.mark.parametrize("length", [0, 1000, 0xFFFFFFFF])
def test_a_recorder_that_crashed(want, length):
    data = bytearray(Path("call.wav").read_bytes())
    data[4:8] = data[40:44] = length.to_bytes(4, "little")
    Path("crashed.wav").write_bytes(data)
    assert (heard("crashed.wav") == want).all()


@pytest.mark.parametrize("kind", ["wav", "flac"])
def test_a_cut_off_file_gives_its_part(want, kind):
    data = shell(f"sox call.wav whole.{kind} && cat whole.{kind}")
    Path("half").write_bytes(data[:len(data) // 2 + 1])
    assert (heard("half", status=4)[:58] == want[:58]).all()


@pytest.mark.long
def test_every_picture_is_found_and_none_invented(want):
    call, rest = read_sound("call.wav"), other_sounds(120)
    write_sound("long.wav", np.r_[rest, call, call[:80000], call / 30, rest, call])
    found = reports("receive", "long.wav", "-o", "new/in/", status=4)
    assert [picture["complete"] for picture in found] == [True, False, True, True]
    assert found[0]["start_seconds"] == pytest.approx(120, abs=0.1)
    assert all((levels(found[n]["file"]) == want).all() for n in (0, 2, 3))
    assert len(reports("receive", "long.wav", "-o", "new/in", "--count", 1)) == 1 and len(os.listdir("new/in")) == 5


def test_the_better_channel_is_taken(want):
    call = read_sound("call.wav")
    write_sound("two.wav", call + np.random.default_rng(1).normal(0, 0.11, len(call)), call / 10)
    assert [picture["complete"] for picture in reports("receive", "two.wav")] == [True]


@pytest.mark.parametrize("gain, warning", [(6, "clips"), (0.003, "very quiet")])
def test_level_warnings(want, gain, warning):
    write_sound("level.wav", gain * read_sound("call.wav"))
    assert warning in refusal("receive", "level.wav", status=0)
    assert "input" not in refusal("receive", "call.wav", status=0)


def test_sound_refusals(want):
    shell("ffmpeg -f lavfi -i color -t 1 mute.mp4; sox call.wav -r 4000 slow.wav; : >empty.wav")
    for name, cause in {"mute.mp4": "no sound", "slow.wav": "4000 Hz", "empty.wav": "empty", "sent.pgm": "a picture",
                        "absent.wav": "No such file", ".": "directory"}.items():
        message = refusal("receive", name)
        assert name in message and cause in message


def test_exec_gets_the_path_as_text(want):
    done = run("receive", "call.wav", "-o", "$(touch x); y.png", "--exec", "echo", "--json", "--quiet")
    assert done.stderr == b"$(touch x); y.png\n" and done.stdout.count(b"\n") == 1 and not Path("x").exists()


def test_a_terminal_shows_the_picture(want):
    ours, theirs = pty.openpty()
    with running("receive", "call.wav", stderr=theirs, env=dict(os.environ, LC_ALL="C.UTF-8", TERM="xterm",
                                                                NO_COLOR="")):
        shown = b""
        while b"complete" not in shown:
            shown += os.read(ours, 65536)
    assert shown.count("▀".encode()) > 500 and b"SNR" in shown and b"100%" in shown


@pytest.mark.parametrize("recording", sorted(path.name for path in (ROOT / "samples/recordings").iterdir()))
def test_recordings_of_released_formats_still_open(recording):
    report, = reports("receive", ROOT / "samples/recordings" / recording)
    assert report["mode"] == recording.split("-")[0] and report["complete"]
    run("capture", "testcard", "--size", f"{report['width']}x{report['height']}", "-o", "card.png")
    figures, = reports("compare", report["file"],
                       ROOT / "samples/pictures/testcard.png" if report["width"] == 128 else "card.png")
    assert figures["identical"] or ("lossy" in recording and figures["psnr_db"] > 16)


@pytest.mark.parametrize("words", ["--mode any", "--mode voice", "--mode phone --repeat 9"])
def test_a_receiver_that_has_its_picture_is_no_broken_pipe(words):
    shell(f"set -o pipefail; {PROGRAM} send testcard {words} -o - | {PROGRAM} receive - -o p.png")
    assert b"Broken pipe" in shell(f"{PROGRAM} send testcard -o - 2>said | head -c 100 >/dev/null; cat said")
