"""Sealed items, with the program age as the independent judge."""
import os
import pty
import re
import runpy
import select
import signal
import unicodedata
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageDraw

from kit import PROGRAM, ROOT, psnr, read_sound, refusal, reports, run, scene, write_sound

SECRET = "plum tiger crème ladder"
parcels = runpy.run_path(str(ROOT / "tests/peers/spec_parcel.py"))


@pytest.fixture(autouse=True)
def passphrase_file(tmp_path):
    (tmp_path / "key").write_text(SECRET + "\n")


def on_terminal(words, *typed):
    """Types each line after a prompt. Gives the exit status, and all that the terminal showed."""
    child, terminal = pty.fork()
    if child == 0:
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # which a shell ignores for its background jobs
        os.execvp(words[0], words)
    shown = b""
    try:
        for line in typed:
            seen = len(shown)
            while not shown[seen:].endswith(b": "):
                assert select.select([terminal], [], [], 60)[0], shown
                shown += os.read(terminal, 4096)
            os.write(terminal, line.encode())
        while more := os.read(terminal, 4096):
            shown += more
    except OSError:  # The terminal closes with the program.
        pass
    os.close(terminal)
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), shown.decode()


def sealed_file(*words):
    run("send", *words, "--mode", "any", "--passphrase-file", "key", "-o", "call.wav")
    report, = reports("receive", "call.wav", status=9)
    assert report["kind"] == "sealed" and report["private"] and not (report["name"] or report["caption"])
    return report["file"]


def opened_by_age(path):
    assert on_terminal(["age", "--decrypt", "-o", "plain", path], SECRET + "\n")[0] == 0
    assert Path("plain").read_bytes()[:4] == b"\x89SP\x01"
    return parcels["read"](Path("plain").read_bytes()[4:])


def test_a_photo_opens_with_the_same_words_however_they_were_saved():
    scene(200, 150).save("cat.png")
    run("send", "cat.png", "--bytes", 1200, "--caption", "our cat", "--passphrase-file", "key", "-o", "call.wav")
    write_sound("call.wav", read_sound("call.wav")[:16000 * 6], rate=16000)
    for saved in (SECRET.encode("utf-8-sig") + b"\r\n", f" {SECRET} ".encode("utf-16"),
                  unicodedata.normalize("NFD", SECRET).replace(" ", "\xa0 ").encode()):
        Path("other").write_bytes(saved)
        report, = reports("receive", "call.wav", "--passphrase-file", "other")
        assert [report[key] for key in ("mode", "private", "caption", "name")] == ["voice", True, "our cat", "cat.png"]
    assert psnr(Image.open(report["file"]).resize((200, 150)), Image.open("cat.png"), 255) > 28
    write_sound("start.wav", read_sound("call.wav")[:14000], rate=16000)
    assert reports("receive", "start.wav", "-o", "spy/", status=3) == [] and not os.listdir("spy")


def test_what_is_kept_sealed_opens_later_and_in_age():
    Path("list.csv").write_bytes(body := b"water,road\n" * 20000)
    kept = sealed_file("list.csv", "--file", "--caption", "today")
    assert opened_by_age(kept) == (2, {1: b"list.csv", 2: b"today"}, body)
    Path("wrong").write_text("plum tiger")
    assert "does not open it" in refusal("receive", "call.wav", "--passphrase-file", "wrong", status=9)
    assert "does not open it" in refusal("receive", kept, "--passphrase-file", "wrong", status=9)
    assert "--private" in refusal("receive", kept, status=9)
    assert Path(reports("receive", kept, "--passphrase-file", "key")[0]["file"]).read_bytes() == body


def test_a_page_is_as_the_specification_says():
    note = Image.new("L", (150, 50), 230)
    ImageDraw.Draw(note).text((8, 8), "Clinic open 24/12\nbring water", 20)
    note.save("note.png")
    kept = sealed_file("note.png", "--document")
    kind, _, body = opened_by_age(kept)
    arrived = np.array(Image.open(reports("receive", kept, "--passphrase-file", "key")[0]["file"]))
    assert kind == 3 and np.array_equal(parcels["page"](body), arrived == 0) and 0.02 < np.mean(arrived == 0) < 0.3


def test_what_age_has_sealed_opens_unless_it_is_changed_or_too_dear():
    Path("plain").write_bytes(body := np.random.default_rng(1).bytes(2 * 65536))
    assert on_terminal(["age", "--passphrase", "-o", "a.age", "plain"], SECRET + "\n", SECRET + "\n")[0] == 0
    assert Path(reports("receive", "a.age", "--passphrase-file", "key")[0]["file"]).read_bytes() == body
    whole = Path(sealed_file("--text", "hello")).read_bytes()
    for changed, cause in ((whole[:-1] + bytes([whole[-1] ^ 1]), "changed"), (whole[:-16], "changed"),
                           (whole.replace(b" 16\n", b" 30\n"), "work factor of 30"), (whole[:60], "header is damaged")):
        Path("b.age").write_bytes(changed)
        assert cause in refusal("receive", "b.age", "--passphrase-file", "key", "-o", "out/")
    assert not Path("out").exists()


def test_the_terminal_asks_unseen_and_makes_one_up():
    send = [PROGRAM, "send", "--text", "hello", "--mode", "any", "--private", "-o", "call.wav"]
    status, shown = on_terminal(send, "one two\n", "one too\n")
    assert status == 1 and "differ" in shown and "one t" not in shown and not Path("call.wav").exists()
    assert on_terminal(send, "one\x03")[0] == -2
    status, shown = on_terminal(send, "\n")
    made_up = re.search(r"is: ((?:[a-z]{5} ){4}[a-z]{5})", shown)[1]
    status, shown = on_terminal([PROGRAM, "receive", "call.wav", "--private"], made_up + "\n")
    assert status == 0 and "hello" in shown and made_up not in shown


@pytest.mark.parametrize("words, status, cause", [
    ("send testcard --mode robot36 -o no.wav", 2, "robot36 cannot be private"),
    ("send testcard --mode phone -o no.wav", 2, "phone cannot be private"),
    ("send testcard --serial nowhere", 2, "serial line cannot be private"),
    ("unit --demo --mode classic", 2, "classic cannot be private"),
    ("send testcard --ptt nowhere:rts", 1, "amateur radio rules")])
def test_refusals(words, status, cause):
    assert cause in refusal(*words.split(), "--passphrase-file", "key", status=status) and not Path("no.wav").exists()


def test_the_kept_sealed_item_still_opens():
    assert reports("receive", ROOT / "tests/recordings/text.age", "--passphrase-file", "key")[0]["text"] == "Kept."
