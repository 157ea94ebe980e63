"""Texts and files, and several items in one sound."""
import json
import os
import re
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from calls import PATHS
from kit import ROOT, read_sound, refusal, reports, run, scene, shell, until, write_sound
from sip_kit import HERE, answering
from unit_kit import unit

TEXT = "Road closed; we are safe. Привет 🙂\n<b>second</b> line"


def start_of(name, seconds, rate=16000, start=0):
    write_sound("part.wav", read_sound(name)[int(start * rate):int((start + seconds) * rate)], rate=rate)
    return "part.wav"


def test_a_short_text_takes_three_seconds_of_a_call():
    assert "voice" in refusal("send", "--text", TEXT, "-o", "call.wav", status=0)
    write_sound("heard.wav", PATHS["Opus at 24 kbit/s, noise suppressor"](read_sound("call.wav")[:48000], 16000),
                rate=16000)
    report, = reports("receive", "heard.wav", "-o", "inbox/")
    assert (report["kind"], report["text"], report["private"], report["width"]) == ("text", TEXT, False, None)
    assert Path(report["file"]).read_text() == TEXT and report["file"].endswith(".txt")


@pytest.mark.parametrize("saved", [TEXT.encode(), TEXT.encode("utf-8-sig"), TEXT.encode("utf-16")])
def test_a_text_from_standard_input_however_it_was_saved(saved):
    run("send", "--text", "-", "--mode", "any", "-o", "call.wav", input=saved)
    assert run("receive", "call.wav").stdout.decode() == TEXT + "\n"


def test_a_text_cannot_steer_the_terminal():
    run("send", "--text", "a\x1b]0;b\x07\rc\u202ed\x9b\te", "--mode", "any", "-o", "call.wav")
    assert run("receive", "call.wav").stdout == b"a?]0;b??c?d?\te\n"


@pytest.mark.parametrize("name, saved_as", [("need list é.csv", "need list é.csv"), (".profile", ".profile"),
                                            ("run.EXE", "run.EXE.received"), ("a\\b\x1b:c.txt.", "b__c.txt")])
def test_a_file_is_compressed_and_its_name_does_no_harm(name, saved_as):
    body = b"1,water,road\r\n" * 5000 + bytes(range(256))
    Path(name).write_bytes(body)
    Path(name).chmod(0o755)
    assert "compressed to" in refusal("send", name, "--file", "--mode", "any", "-o", "call.wav", status=0)
    first, second = reports("receive", start_of("call.wav", 3, 8000), "part.wav", "-o", "inbox/")
    assert re.fullmatch(r"inbox/\d{8}-\d{6}-" + re.escape(saved_as), first["file"]) and second["file"] != first["file"]
    assert Path(first["file"]).read_bytes() == body and not os.stat(first["file"]).st_mode & 0o111


def test_a_file_of_many_segments():
    Path("keys").write_bytes(body := np.random.default_rng(1).bytes(40000))
    run("send", "keys", "--file", "--mode", "any", "-o", "call.wav")
    assert "came only in part" in refusal("receive", start_of("call.wav", 20, 8000), status=3)
    assert Path(reports("receive", start_of("call.wav", 55, 8000))[0]["file"]).read_bytes() == body


@pytest.mark.parametrize("words, status, cause", [
    (["notes.txt"], 1, "--file"), (["huge", "--file"], 1, "huge: it is larger than the limit of 1 MB"),
    ([".", "--file"], 1, "directory"), (["notes.txt", "--file", "--photo"], 2, "--photo is for a picture"),
    (["--text", "a", "--mode", "phone"], 2, "phone carries no texts"), (["--text", "\udcff"], 2, "not in UTF-8"),
    (["notes.txt", "--file", "--seconds", 3], 2, "the least that would do"), ([], 2, "usage"),
    (["testcard", "--keep-place", "--mode", "classic"], 2, "no room")])
def test_refusals(words, status, cause):
    Path("notes.txt").write_text(np.random.default_rng(1).bytes(900).hex())
    with open("huge", "wb") as huge:
        huge.truncate(3 << 30)
    assert cause in refusal("send", *words, "-o", "no.wav", status=status) and not Path("no.wav").exists()


def test_a_script_for_pictures_is_handed_nothing_else():
    run("send", "--text", "hello", "--mode", "any", "-o", "call.wav")
    assert "ran" not in refusal("receive", "call.wav", "--exec", "echo", status=0).replace("-text.txt\n", " ran")
    assert "-text" in refusal("receive", "call.wav", "--exec", "echo", "--exec-all", "--quiet", status=0)
    assert "no picture came" in refusal("receive", "call.wav", "-o", "p.png", status=3) and not Path("p.png").exists()


@pytest.mark.parametrize("mode, rate, each", [("voice", 16000, 4), ("any", 8000, 2.6)])
def test_several_share_one_sound(mode, rate, each):
    names = [f"{n}.png" for n in range(3)]
    for seed, name in enumerate(names):
        scene(200, 150, seed).save(name)
    run("send", *names, "--text", "three", "--bytes", 1000, "--mode", mode, "-o", "call.wav")
    everything = [(1, 4, None)] + [(n + 2, 4, name) for n, name in enumerate(names)]
    for start, seconds in ((0, 4.5 * each), (2.5 * each, 9 * each)):
        got = reports("receive", start_of("call.wav", seconds, rate, start), "-o", "inbox/")
        assert sorted((r["number"], r["of"], r["name"]) for r in got) == everything and all(r["verified"] for r in got)
    shell(f"sox {start_of('call.wav', 1.3 * each, rate)} -c 2 stereo.wav")
    done = run("receive", "stereo.wav", "-o", "inbox/", "--json", status=4)
    assert "3 and 4 of 4 are missing" in done.stderr.decode()
    numbers = [json.loads(line)["number"] for line in done.stdout.splitlines()]
    assert len(numbers) == len(set(numbers))


@pytest.mark.parametrize("name, output", [("a.jpg", "inbox/"), ("a.png", "got.jpg")])
def test_a_place_travels_only_when_asked(name, output):
    exif = Image.Exif()
    exif[0x8769] = {0x9003: "2026:05:17 14:03:00", 0x9011: "-03:00"}
    exif[0x8825] = {1: "S", 2: (33.0, 27.0, 9.36), 3: "W", 4: (70.0, 39.0, 0.0)}
    scene(64, 48).save(name, exif=exif)
    for asked in (["--keep-place"], []):
        run("send", name, "--mode", "cable", "--size", 64, *asked, "-o", "call.wav")
        report, = reports("receive", "call.wav", "-o", output)
        kept = Image.open(report["file"]).getexif()
        want = ("2026-05-17T14:03:00-03:00", -33.4526, -70.65) if asked else (None, None, None)
        assert (report["taken"], report["latitude"], report["longitude"]) == want
        assert kept.get_ifd(0x8769).get(0x9003) == ("2026:05:17 14:03:00" if asked else None)
        assert kept.get_ifd(0x8825).get(2) == ((33, 27, 9.36) if asked else None)


@pytest.mark.realtime
def test_a_call_confirms_each_item():
    Path("list.csv").write_bytes(body := np.random.default_rng(1).bytes(6000))
    with answering("--count", 2) as (far, port):
        said = refusal("send", "list.csv", "--file", "--text", "here", "--call", f"sip:x@{HERE}:{port}", status=0)
        text, file = (json.loads(far.stdout.readline()) for _ in range(2))
        assert said.count("delivered") == 2 and text["text"] == "here" and (file["number"], file["of"]) == (2, 2)
        assert Path(file["file"]).read_bytes() == body and far.wait(20) == 0


def test_the_unit_serves_a_file_only_as_a_download():
    Path("evil.html").write_text("<script>alert(1)</script>")
    run("send", "evil.html", "--file", "--mode", "any", "-o", "call.wav")
    with unit("--demo") as u:
        u.post("recording", Path("call.wav").read_bytes())
        name = until(lambda: list(Path("gallery/a/files").glob("2*.html")))[0].name
        status, headers, body = u.fetch("/files/" + name)
        assert (status, body) == (200, Path("evil.html").read_bytes())
        assert headers["Content-Disposition"] == "attachment" and headers["Content-Type"] == "application/octet-stream"
        assert u.fetch("/gallery/" + name)[0] == u.fetch("/files/../files/" + name)[0] == 404


def test_the_kept_recording_of_items_still_opens():
    text, page = reports("receive", ROOT / "tests/recordings/items.flac")
    assert (text["text"], text["of"], page["name"]) == ("Kept for ever. " * 4, 2, "note.png") and page["verified"]
