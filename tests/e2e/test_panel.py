"""The front panel, in real Chromium."""
import base64
import io
import json
from pathlib import Path

from selenium.webdriver import Keys
from selenium.webdriver.support.select import Select

from kit import classic_picture, levels, run, sound_cards, until
from unit_kit import browser, unit

PAINTED_ROWS = """
    const image = document.querySelector(".incoming"), pen = new OffscreenCanvas(128, 128).getContext("2d");
    if (image.naturalWidth) pen.drawImage(image, 0, 0);
    const rows = [...Array(128).keys()].map((y) => pen.getImageData(0, y, 128, 1).data);
    return rows.filter((row) => row.some((level, i) => i % 4 == 0 && level)).length;"""
HAND_OVER = """
    const [kind, name, data] = arguments, transfer = new DataTransfer(), how = {bubbles: true};
    transfer.items.add(new File([Uint8Array.from(atob(data), (c) => c.charCodeAt(0))], name));
    document.querySelector("#a .screen").dispatchEvent(kind == "drop"
        ? new DragEvent(kind, {...how, dataTransfer: transfer})
        : new ClipboardEvent(kind, {...how, clipboardData: transfer}));"""


def outgoing(u):
    return levels(io.BytesIO(u.ask("GET", "/api/outgoing.png")[1]))


def hand_over(page, kind, name):
    page.execute_script(HAND_OVER, kind, name, base64.b64encode(Path(name).read_bytes()).decode())


def test_from_one_camera_to_the_other_unit():
    with sound_cards() as (env, _), unit("--device", "line_a", "-o", "near", env=env) as near, \
            unit("--device", "line_b", "-o", "far", env=env) as far, browser() as page:
        testcard = outgoing(near.ready())
        page.get(near.url)
        page.says(".line-state", "line_a")
        assert page.part(".kind .chosen").text == "Photo"
        page.part("summary").click()
        Select(page.part("[name=mode]")).select_by_value("classic")
        page.says(".kind .chosen", "1991")
        page.part(".camera").click()
        page.says(".camera", "Capture")
        page.part(".camera").click()
        until(lambda: (outgoing(near) != testcard).any())
        page.says(".send-status", "classic, 56 s")
        page.part(".send").send_keys(Keys.ENTER)
        page.says(".send", "Cancel")
        page.get(far.url)
        page.says(".far-status", "Receiving")
        for least in (5, 20):
            until(lambda: least < page.execute_script(PAINTED_ROWS) < 120, 60)
        page.get("about:blank")
        saved = json.loads(far.process.stdout.readline())
        page.get(far.url)
        page.says(".far-status", "Got it: 128×128 · whole · classic")
        page.says(".gallery li", "whole")
        assert (levels(saved["file"]) == outgoing(near)).all() and not near.pictures()


def test_files_failures_and_a_restart():
    first, second = classic_picture(), classic_picture("second.pgm", 2)
    run("send", "sent.pgm", "-o", "call.wav")
    Path("<b>.png").write_text("words")
    Path("drawing.svg").write_text('<svg xmlns="http://www.w3.org/2000/svg" width="90" height="90"/>')
    with browser(camera=False) as page:
        with unit("--demo") as u:
            page.get(u.url)
            page.says("#a .kind .chosen", "Photo")
            page.part("#a .kind [value=false]").click()
            page.give("#a .file", "sent.pgm")
            page.says("#a .send-status", "128×128 in grey")
            until(lambda: (outgoing(u) == first).all())
            hand_over(page, "paste", "second.pgm")
            until(lambda: (outgoing(u) == second).all())
            hand_over(page, "drop", "<b>.png")
            page.says("#refusal", "<b>.png: ")
            hand_over(page, "drop", "call.wav")
            page.says("#a .gallery li", "classic")
            page.part("#a [name=caption]").send_keys("<i>Hello</i>", Keys.TAB)
            page.part("#a .send").click()
            page.says("#a .send-status", "Delivered", 60)
            page.says("#b .caption", "<i>Hello</i>")
            page.give("#a .file", "drawing.svg")  # which only the browser can open
            until(lambda: (outgoing(u) == 63).all())
            page.says("#a .send-status", "Ready")
            page.part("#b .gallery li button").click()
            page.press("Delete")
            page.switch_to.alert.accept()
            until(lambda: not u.pictures("b"))
            page.part("#b .camera").click()
            page.says("#refusal", "No camera")
            page.part("#noise input").send_keys(Keys.RIGHT)
            until(lambda: u.get("state?unit=b")["settings"]["snr"] == 29)
            page.be_a_phone()
            page.execute_script("scrollTo(0, 0)")
            assert page.execute_script("return document.documentElement.scrollWidth <= 375")
            assert page.in_view("#a .send") and page.in_view("#b .far .screen")
        page.says("#stopped", "not answering")
        page.execute_script("document.querySelector('#a .testcard').click()")
        page.says("#refusal", "did not answer")
        with unit("--demo", port=u.port):
            until(lambda: not page.part("#stopped").is_displayed())
            page.says("#a .waiting", "paints here")
            assert not page.part("#refusal").is_displayed() and u.get("state")["settings"]["caption"] == "<i>Hello</i>"
            assert len(page.find_elements("css selector", "#a .gallery li")) == 1


def test_the_page_is_not_blank_while_a_slow_unit_codes_its_first_picture():
    with unit("--demo", "--size", "128x128") as u, browser() as page:
        page.execute_cdp_cmd("Fetch.enable", {"patterns": [{"urlPattern": "*/api/page*"}]})  # holds the request
        page.get(u.url)
        page.says("main", "Getting ready")
        page.execute_cdp_cmd("Fetch.disable", {})
        page.says("#a .send-status", "Ready: 128×128")
        assert "Getting ready" not in page.part("main").text
