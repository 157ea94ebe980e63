"""The page that is a telephone by itself, in real Chromium."""
import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from selenium.webdriver import Keys

from kit import BUILD, ROOT, classic_picture, levels, psnr, reports, run, scene, shell, sound_cards, until
from unit_kit import browser, static_host, unit

ONE_FILE = (BUILD / "stillphone.html").as_uri()
AXE = "axe.run().then((result) => arguments[0](result.violations.map((v) => [v.id, v.nodes[0].html])))"


def through_a_mobile_call(*words):
    """Gives the flag that plays it into the microphone."""
    run("send", "sent.pgm", "--mode", "any", *words, "-o", "call.wav")
    shell("sox call.wav -C 7 -t amr-nb call.amr trim 0 45 && sox call.amr -b 16 -r 48000 heard.wav")
    return f"use-file-for-fake-audio-capture={Path('heard.wav').resolve()}%noloop"


def assert_accessible(page):
    page.execute_script((ROOT / "build/axe/axe.min.js").read_text())
    for scheme in ("light", "dark"):
        page.execute_cdp_cmd("Emulation.setEmulatedMedia",
                             {"features": [{"name": "prefers-color-scheme", "value": scheme}]})
        assert page.execute_async_script(AXE) == []


def test_it_listens_and_codes_with_the_network_off():
    want = classic_picture()
    scene(400, 300).save("photo.jpg")
    with browser(through_a_mobile_call("--caption", "<img src=x> hi")) as page, static_host() as (address, _, stop):
        page.be_a_phone()
        page.get(address)
        until(lambda: page.execute_script("return navigator.serviceWorker.controller"))
        assert page.execute_cdp_cmd("Page.getInstallabilityErrors", {})["installabilityErrors"] == []
        stop()
        page.execute_cdp_cmd("Network.clearBrowserCache", {})
        page.get(address)
        page.says(".far-status", "Press Listen")
        assert page.in_view(".listen") and page.in_view(".send")
        page.press("Listen")
        page.says(".far-status", "s more")
        page.says(".far-status", "Got it: 128×128 · exact", 90)
        assert (levels(page.download("Save picture")) == want).all() and page.part(".caption").text == "<img src=x> hi"
        page.says(".gallery li", "<img src=x> hi")
        assert_accessible(page)
        page.press("Stop listening")
        page.give(".file", "photo.jpg")
        page.says(".send-status", "Getting the picture ready")
        page.says(".send-status", "Ready: 400×300 in colour", 120)
        report, = reports("receive", page.download("Save sound"))
        assert report["lossy"] and psnr(Image.open(report["file"]), Image.open("photo.jpg"), 255) > 36


def test_the_one_file_listens_keeps_and_remembers():
    want = classic_picture()
    with browser(through_a_mobile_call()) as page:
        page.get(ONE_FILE)
        page.press("Listen")
        page.says(".gallery li", "exact", 90)
        page.part(".kind [value=false]").click()
        page.part("[name=caption]").send_keys("Grüße", Keys.TAB)
        page.says(".send-status", "128×128 in grey")
        until(lambda: "Grüße" in page.execute_script("return JSON.stringify(localStorage)"))
        page.refresh()
        page.part(".gallery li button").click()
        assert_accessible(page)
        assert (levels(page.download("Save")) == want).all()
        page.part(".gallery li button").click()
        page.press("Send on")
        until(lambda: page.part(".send") == page.switch_to.active_element)
        report, = reports("receive", page.download("Save sound"))
        assert (levels(report["file"]) == want).all() and report["caption"] == "Grüße"
        page.part(".gallery li button").click()
        page.press("Delete")
        page.switch_to.alert.accept()
        page.says(".gallery .empty", "kept here")


def test_refusals_are_in_view_and_in_plain_words():
    Path("<b>.png").write_text("words")
    shell("sox -n -r 8000 hiss.wav synth 3 whitenoise vol 0.1")
    with browser(allow=False) as page, static_host() as (address, _, _):
        page.be_a_phone()
        page.get(address)
        page.press("Listen")
        page.says("#refusal", "The microphone was refused. To allow it")
        for selector, name, words in ((".file", "<b>.png", "<b>.png: this browser cannot open it"),
                                      (".recording", "hiss.wav", "hiss.wav: no picture found in 3 s")):
            page.give(selector, name)
            page.says("#refusal", words)
        page.part("summary").click()
        page.part("[name=seconds]").send_keys("1", Keys.TAB)
        page.press("Send")
        page.says("#refusal", "1 s is too short", 60)
        assert page.in_view("#refusal") and "--" not in page.part("#refusal").text
        assert page.execute_script("""const script = document.createElement("script");
            script.textContent = "window.ran = true"; document.body.append(script); return !window.ran""")


@pytest.mark.parametrize("sound, words", [("whitenoise vol 0.0003", "too quiet"), ("sine 300 vol 3", "Too loud")])
def test_it_speaks_of_the_level(sound, words):
    shell(f"sox -r 48000 -n -b 16 level.wav synth 20 {sound}")
    with browser(f"use-file-for-fake-audio-capture={Path('level.wav').resolve()}") as page:
        page.get(ONE_FILE)
        page.press("Listen")
        page.says(".far-status", words)


def test_every_kind_of_mode_from_a_recording():
    scene(320, 240).save("photo.png")
    with browser() as page:
        page.get(ONE_FILE)
        for mode, words, kind in (("classic", [], "flac"), ("cable", ["--bytes", 900], "wav"), ("robot36", [], "m4a"),
                                  ("voice", ["--seconds", 10], "wav")):
            run("send", "photo.png", "--mode", mode, *words, "-o", f"call.{kind}")
            page.give(".recording", f"call.{kind}")
            page.says(".gallery li", mode, 60)
            native = Image.open(reports("receive", f"call.{kind}")[0]["file"]).convert("RGB")
            saved = Image.open(page.download("Save picture")).convert("RGB")
            assert psnr(saved, native, 255) > (35 if kind == "m4a" else 99)


@pytest.fixture
def wired():
    """Gives the environment of a browser whose loudspeaker and microphone are those of line_a."""
    with sound_cards() as (env, _):
        shell("pactl load-module module-remap-source master=b2a.monitor source_name=microphone && "
              "pactl set-default-source microphone && pactl set-default-sink a2b", env=env)
        yield env


def test_a_page_and_a_unit_hold_a_call(wired):
    ours, theirs = classic_picture(), classic_picture("theirs.pgm", 2)
    Image.fromarray(np.uint8(np.round(ours * (255 / 63)))).save("ours.png")
    with unit("--device", "line_b", env=wired) as far, browser(fake=False, env=wired) as page:
        page.get(ONE_FILE)
        page.part(".kind [value=false]").click()
        page.give(".file", "ours.png")
        page.press("Listen")
        page.says(".listen", "Stop")
        far.ready()
        page.press("Send")
        page.says(".send-status", "Delivered", 120)
        assert (levels(json.loads(far.process.stdout.readline())["file"]) == ours).all()
        far.post("picture", Path("theirs.pgm").read_bytes())
        far.post("send")
        assert far.outcome()["state"] == "delivered" and (levels(page.download("Save picture")) == theirs).all()
