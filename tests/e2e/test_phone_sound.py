"""Sound as phones and messengers make it, and as it is after pipes, joins and damage."""
import os
from pathlib import Path

import numpy as np
import pytest

from kit import classic_picture, levels, read_sound, refusal, reports, reports_and_remarks, run, shell, write_sound


@pytest.fixture
def two():
    """a.wav and b.wav, with a picture at the very end of each."""
    pictures = [classic_picture(f"{name}.pgm", seed) for seed, name in enumerate("ab", 1)]
    for name in "ab":
        run("send", f"{name}.pgm", "--mode", "noisy", "-o", "bare.wav")
        noise = np.random.default_rng(1).normal(0, 0.1, 32000)
        write_sound(f"{name}.wav", np.r_[noise, np.zeros(32000), read_sound("bare.wav"), np.zeros(2000)])
    return pictures


def arrived(name, **how):
    return [levels(report["file"]).tolist() for report in reports("receive", name, "-o", "in/", **how)]


@pytest.mark.parametrize("command", [
    "-ar 44100 x.m4a", "-ar 44100 x.aac", "-ar 44100 -c:a aac x.3gp", "x.webm", "-ar 44100 x.mov", "-c:a alac x.m4a",
    "-f lavfi -i color=s=64x64:r=2 -shortest -ar 48000 -ac 2 x.mp4", "-ar 44100 -q:a 2 -f mp3 - | cat >x.mp3",
    "-f caf - | cat >x.caf", "-rf64 always -f wav - | cat >x.wav", "-f aiff - | cat >x.aiff",
    "-f flac - | cat >x.flac"])
def test_all_of_it_is_read(two, command):
    shell(f"ffmpeg -i a.wav {command}; mv x.* x")
    (report,), said = reports_and_remarks("receive", "x")
    assert (levels(report["file"]) == two[0]).all() and "stillphone:" not in said
    assert arrived("-", input=Path("x").read_bytes()) == [two[0].tolist()]


def test_a_voicemail_in_amr():
    want = classic_picture()
    run("send", "sent.pgm", "--mode", "any", "-o", "call.wav")
    shell("sox call.wav -C 7 -t amr-nb mail trim 0 30")
    assert arrived("mail") == [want.tolist()]


@pytest.mark.parametrize("kind", ["mp3", "ogg", "opus", "flac", "wav", "aiff", "m4a"])
def test_joined_recordings_of_two_rates(two, kind):
    shell(f"ffmpeg -i a.wav -ar 48000 -b:a 96k 1.{kind} && ffmpeg -i b.wav -ar 24000 -ac 2 -b:a 80k 2.{kind} && "
          f"cat 1.{kind} 2.{kind} >both")
    assert arrived("both") == [picture.tolist() for picture in two]
    said = refusal("receive", "both", "-o", "one.pgm", status=0)
    assert said.count("stillphone:") == 1 and "both: it holds more pictures" in said
    assert (levels("one.pgm") == two[0]).all()


@pytest.mark.parametrize("kind", ["mp3", "flac", "ogg", "aac"])
def test_damage_is_passed_over_and_told(two, kind):
    data = bytearray(shell(f"ffmpeg -i a.wav -ar 44100 -b:a 96k x.{kind} && cat x.{kind}"))
    data[12000:16096] = bytes(4096)  # in the noise, whatever the kind
    Path("hurt").write_bytes(data)
    assert "hurt: it is damaged" in refusal("receive", "hurt", "-o", "got.pgm", status=0)
    assert (levels("got.pgm") == two[0]).all()


@pytest.mark.parametrize("name, codec", [("a.m4a", b"aac"), ("a.opus", b"opus"), ("a.mp3", b"mp3")])
def test_what_messengers_take_is_written(name, codec):
    want = classic_picture()
    run("send", "sent.pgm", "--mode", "phone", "-o", name)
    assert shell(f"ffprobe -v error -show_entries stream=codec_name -of csv=p=0 {name}").strip() == codec
    shell(f"ffmpeg -i {name} back.wav")
    assert arrived(name) == arrived("back.wav") == [want.tolist()]


def test_ffmpeg_is_led_to_no_other_file_and_is_asked_for(two):
    Path("list.m4a").write_text("ffconcat version 1.0\nfile a.wav\n")
    assert "not a sound file" in refusal("receive", "list.m4a")
    shell("ffmpeg -i a.wav -ar 44100 './-a: $(b).m4a'")
    assert arrived("./-a: $(b).m4a") == [two[0].tolist()]
    bare = dict(os.environ, PATH="/nonexistent")
    assert "ffmpeg, which is not installed" in refusal("receive", "./-a: $(b).m4a", env=bare)
    assert "ffmpeg, which is not installed" in refusal("send", "testcard", "-o", "new.m4a", env=bare)
    assert not Path("new.m4a").exists()


@pytest.mark.parametrize("rate, hertz", [(8000, 1000), (8000, 1234), (44100, 440), (48000, 50), (48000, 2000)])
def test_a_tone_at_full_scale_does_not_clip_but_one_past_it_does(rate, hertz):
    tone = np.sin(2 * np.pi * hertz * np.arange(2 * rate) / rate)
    for gain in (1, 1.6):
        write_sound("tone.wav", gain * tone, rate=rate)
        assert ("clips" in refusal("receive", "tone.wav", status=3)) == (gain > 1)


def test_every_track_of_a_film_is_heard_and_a_picture_is_told_of_once():
    run("send", "testcard", "--mode", "phone", "-o", "call.wav")
    for tracks in ("0 1", "0 0 0 0 1 1"):
        maps = "".join(f" -map {track}" for track in tracks.split())
        shell(f"ffmpeg -y -f lavfi -i anoisesrc=a=0.3:d=1 -i call.wav {maps} -c:a aac -ar 44100 screen.mp4")
        report, = reports("receive", "screen.mp4", "-o", "out/")
        assert report["verified"] and report["start_seconds"] < 1


def test_a_bare_gsm_voicemail():
    run("send", "testcard", "--mode", "mobile", "-o", "call.wav")
    shell("sox call.wav message.gsm")
    assert reports("receive", "message.gsm")[0]["verified"]
    assert reports("receive", "-", input=Path("message.gsm").read_bytes())[0]["verified"]
