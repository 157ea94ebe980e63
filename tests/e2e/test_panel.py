"""The front panel, in real Chromium."""
import base64
import json
import re
import signal
from pathlib import Path

import pytest
from selenium.webdriver import Keys

from kit import classic_picture, levels, reports, run, scene, sound_cards, until
from unit_kit import browser, unit

pytestmark = [pytest.mark.web, pytest.mark.realtime]

PAINTED_ROWS = """
    const image = document.querySelector(".in img"), pen = new OffscreenCanvas(128, 128).getContext("2d");
    if (image.naturalWidth) pen.drawImage(image, 0, 0);
    const rows = [...Array(128).keys()].map((y) => pen.getImageData(0, y, 128, 1).data);
    return rows.filter((row) => row.some((level, i) => i % 4 == 0 && level)).length;"""
HAND_OVER = """
    const [kind, name, data] = arguments, transfer = new DataTransfer(), how = {bubbles: true};
    transfer.items.add(new File([Uint8Array.from(atob(data), (c) => c.charCodeAt(0))], name));
    document.querySelector("#a .thread").dispatchEvent(kind == "drop"
        ? new DragEvent(kind, {...how, dataTransfer: transfer})
        : new ClipboardEvent(kind, {...how, clipboardData: transfer}));"""


def hand_over(page, kind, name):
    page.execute_script(HAND_OVER, kind, name, base64.b64encode(Path(name).read_bytes()).decode())


def test_from_one_camera_to_the_other_unit():
    with sound_cards() as (env, _), unit("--device", "line_a", "-o", "near", env=env) as near, \
            unit("--device", "line_b", "-o", "far", env=env) as far, browser() as page:
        page.open(near.ready().url).says(".line-status", "line_a")
        assert page.texts(".kind .chosen") == ["Photo"]
        page.choose("1991")
        page.press("Camera")
        until(lambda: page.part("#camera video").get_property("videoWidth"))
        page.press("Take")
        page.says(".attached", ".png")
        page.tap(page.part(".send"))
        page.says(".out", "Sending")
        page.open(far.url).says(".in", "Receiving")
        for least in (5, 20):
            until(lambda: least < page.execute_script(PAINTED_ROWS) < 120, 60)
        page.open(near.url).says(".out", "Sending")
        page.get("about:blank")
        saved = json.loads(far.process.stdout.readline())
        assert saved["mode"] == "classic" and saved["complete"] and not near.pictures()
        page.open(far.url)
        assert (levels(page.download("Save picture")) == levels(saved["file"])).all()
        page.open(near.url).says(".out", "Done: played for 56 s")


def test_files_failures_and_a_restart():
    first = classic_picture()
    run("send", "sent.pgm", "-o", "call.wav")
    Path("<b>.png").write_text("words")
    Path("drawing.svg").write_text('<svg xmlns="http://www.w3.org/2000/svg" width="90" height="90"/>')
    with browser(camera=False) as page:
        with unit("--demo", "--size", "128x128") as u:
            page.be_a_phone(1024, 768)
            page.open(u.url)
            assert all(page.in_view(f"#{end} {part}") for end in "ab" for part in (".thread", ".send"))
            page.press("✕")
            page.give("#a .pictures", "<b>.png")
            page.press("Send", "#a")
            page.says("#refusal", "<b>.png: ")
            page.press("✕")
            hand_over(page, "drop", "call.wav")
            assert (levels(page.download("Save picture", "#a")) == first).all()
            hand_over(page, "paste", "sent.pgm")
            page.give("#a .pictures", "drawing.svg")  # which only the browser can open
            page.part("#a textarea").send_keys("<i>Hello</i>")
            page.press("Send", "#a")
            until(lambda: sum("Delivered" in text for text in page.texts("#a .out")) == 2, 90)
            page.says("#b .in", "<i>Hello</i>")
            page.unfold("#b .in")
            page.press("Delete", "#b")
            page.press("Delete it")
            until(lambda: len(u.pictures("b")) == 1)
            page.press("Camera", "#b")
            page.says("#refusal", "No camera")
            page.part("#noise input").send_keys(Keys.RIGHT)
            until(lambda: u.get("state?unit=b")["settings"]["snr"] == 29)
            u.process.send_signal(signal.SIGSTOP)
            try:
                page.says("#stopped", "not answering", 15)
            finally:
                u.process.send_signal(signal.SIGCONT)
            until(lambda: not page.texts("#stopped"))
        page.says("#stopped", "not answering")
        page.part("#a textarea").send_keys("again")
        page.press("Send", "#a")
        page.says("#refusal", "did not answer")
        with unit("--demo", port=u.port):
            until(lambda: not page.texts("#stopped") and not page.texts("#refusal"))
            assert len(page.texts("#a .in")) == 1 and page.part("#a textarea").get_property("value") == "again"


def test_private_things_and_a_saved_sound():
    scene(200, 150).save("cat.png")
    Path("list.csv").write_bytes(body := b"water,road\n" * 99)
    with unit("--demo") as u, browser() as page:
        page.open(u.url).press("✕")
        page.give("#a .files", "list.csv")
        page.press("Lock", "#a")
        page.press("Make one up", "#a")
        words = until(lambda: page.part("#a .secret input").get_property("value"))
        page.press("Send", "#a")
        page.says("#a .out", "Delivered", 90)
        page.unlock(words, "#b")
        assert page.download("Save file", "#b .actions").read_bytes() == body and len(page.texts("#b .in")) == 1
        page.press("Locked", "#a")
        for mode in ("auto", "cable"):
            page.set("#a", mode=mode)
            page.give("#a .pictures", "cat.png")
            sound = page.download("Save sound", "#a")
            assert reports("receive", sound)[0]["verified"] and sound.stat().st_size < 1100e3
        u.post("send")
        page.says("#a .out", "From a script")


def test_the_page_is_not_blank_while_a_slow_unit_starts():
    with unit("--demo") as u, browser() as page:
        page.execute_cdp_cmd("Fetch.enable", {"patterns": [{"urlPattern": "*/api/page*"}]})  # holds the request
        page.get(u.url)
        page.says("main", "Getting ready")
        page.execute_cdp_cmd("Fetch.disable", {})
        page.says("#a .attached", "Test card")
        assert "Getting ready" not in page.part("main").text


def test_the_demonstration_counts_what_the_noise_does():
    with unit("--demo", "--snr", 40) as u, browser() as page:
        page.open(u.url).choose("1991", "#a")
        page.press("Send", "#a")
        until(lambda: re.search(r"so far: 0 of \d+,\d+ bits, in 0 of", page.says("#errors", "Wrong")))
        page.part("#noise input").send_keys(*35 * [Keys.RIGHT])
        page.says("#noise", "SNR 5 dB")
        until(lambda: float(u.get("state?unit=b")["settings"]["snr"]) == 5)
        counts = until(lambda: re.search(r"(\d\d+) of [\d,]+ bits, in (\d\d+) of", page.says("#errors", "Wrong")))
        assert int(counts[1]) > int(counts[2])
        page.press("Stop", "#a")
        page.set("#a", mode="cable")
        assert page.part("#a .kind .chosen").get_property("textContent") == "Exact"
