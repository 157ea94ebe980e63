"""Photographed pages, as Tesseract reads them after they have arrived."""
import re

import pytest
from PIL import Image

from kit import read_sound, refusal, reports, run, scene, write_sound
from page_kit import PENCIL_BOX, ink_within, photograph, printed_page, share_read


@pytest.mark.parametrize("points, how", [
    (11, dict(degrees=4)), (11, dict(corners=[(330, 260), (1850, 330), (1980, 2600), (130, 2520)])),
    (7, dict(degrees=-1, hard_shadow=True))], ids=["tilted", "askew on a table", "small print, sharp shadow"])
def test_print_and_pencil_survive(points, how):
    page, words = printed_page(points)
    photograph(page, "page.jpg", **how)
    said = refusal("send", "page.jpg", "--document", "--mode", "any", "-o", "call.wav", status=0)
    assert int(re.search(r"in (\d+) bytes", said)[1]) < 7000
    write_sound("call.wav", read_sound("call.wav")[:8000 * 12])
    report, = reports("receive", "call.wav")
    assert report["verified"] and not report["lossy"] and share_read(report["file"], words) >= 0.95
    assert 0.015 < ink_within(report["file"], PENCIL_BOX) < 0.05


def test_print_is_never_made_lossy_and_a_page_is_noticed():
    photograph(printed_page()[0], "page.jpg")
    for form in (["--document"], ["--bits", 1, "--size", 500, "--mode", "any"]):
        assert "the least that would do" in refusal("send", "page.jpg", *form, "--seconds", 4, "-o", "no.wav", status=2)
    assert "--document" in refusal("send", "page.jpg", "--bytes", 300, "-o", "call.wav", status=0)
    scene(400, 300).save("hills.png")
    assert "--document" not in refusal("send", "hills.png", "--bytes", 300, "-o", "call.wav", status=0)


@pytest.mark.parametrize("size, level", [((1, 1), 0), ((300, 2), 255), ((40, 900), 128)])
def test_a_blank_page_of_any_shape(size, level):
    Image.new("L", size, level).save("blank.png")
    run("send", "blank.png", "--document", "--mode", "any", "-o", "call.wav")
    assert ink_within(reports("receive", "call.wav")[0]["file"], (0, 0, 1, 1)) == 0
