"""The page that is a telephone by itself, in real Chromium."""
import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from kit import classic_picture, levels, psnr, reports, run, scene, shell, until
from page_kit import photograph, printed_page, share_read
from unit_kit import assert_accessible, browser, microphone, static_host, unit, wired_browser

pytestmark = [pytest.mark.web, pytest.mark.realtime]

SECRET = "plum tiger crème ladder"
# As release 1.1.0 left them.
OLD_STORAGE = """const [png, done] = arguments, opening = indexedDB.open("stillphone", 1);
    localStorage["stillphone.settings"] = JSON.stringify({photo: "false", mode: "noisy", level: "-20", bytes: "",
        caption: "of another picture"});
    opening.onsuccess = () => {
        const adding = opening.result.transaction("pictures", "readwrite");
        for (let n = 0; n < 45; n++) adding.objectStore("pictures").add({name: `stillphone-2026-${n}.png`, file: null,
            time: 1780000000.5 + n, png: new Uint8Array(png).buffer, version: 7, final: true, mode: "any", width: 128,
            height: 128, complete: true, verified: true, lossy: false, caption: `old ${n}`,
            snr_db: 9.2, seconds: 12.3});
        adding.oncomplete = done;
    };"""


def as_png(picture, name):
    Image.fromarray(np.uint8(np.round(picture * (255 / 63)))).save(name)
    return name


def test_it_listens_and_codes_with_the_network_off():
    want = classic_picture()
    scene(400, 300).save("photo.jpg")
    run("send", "sent.pgm", "--mode", "any", "--caption", "<img src=x> hi", "-o", "call.wav")
    shell("sox call.wav -C 7 -t amr-nb call.amr trim 0 45")
    with browser(microphone("call.amr")) as page, static_host() as (address, _, stop):
        page.be_a_phone()
        page.open(address)
        until(lambda: page.execute_script("return navigator.serviceWorker.controller"))
        assert page.execute_cdp_cmd("Page.getInstallabilityErrors", {})["installabilityErrors"] == []
        stop()
        page.execute_cdp_cmd("Network.clearBrowserCache", {})
        page.open(address + "index.html").says(".intro", "needs this page")
        page.press("Help")
        page.says("#help", "To send over a call")
        assert_accessible(page)
        page.press("Close")
        page.press("Listen")
        page.says(".in", "s more")
        page.says(".line-status", "Got it", 90)
        assert (levels(page.download("Save picture")) == want).all() and page.texts(".caption") == ["<img src=x> hi"]
        assert "SNR" not in page.texts(".in")[0]
        page.unfold(".in")
        page.says(".in", "128×128 · exact · any")
        assert_accessible(page)
        page.press("Stop listening")
        page.give(".pictures", "photo.jpg")
        sound = page.download("Save sound")
        report, = reports("receive", sound)
        assert report["lossy"] and psnr(Image.open(report["file"]), Image.open("photo.jpg"), 255) > 36
        assert report["mode"] == "voice" and sound.suffix == ".m4a" and sound.stat().st_size < 700e3


def test_the_gallery_and_the_settings_of_1_1_0_open_whole():
    want = classic_picture()
    with browser() as page:
        page.open().execute_async_script(OLD_STORAGE, list(Path(as_png(want, "old.png")).read_bytes()))
        page.open().says(".in", "old 44")
        page.double_tap("Show older")
        page.says(".in", "old 0")
        assert page.texts(".caption") == [f"old {n}" for n in range(45)] and page.texts(".older") == []
        assert (levels(page.download("Save picture")) == want).all()
        page.unfold(".in")
        page.press("Send on")
        report, = reports("receive", page.download("Save sound"))
        assert (levels(report["file"]) == want).all() and (report["mode"], report["caption"]) == ("noisy", None)
        page.press("Delete", ".in")
        page.press("Delete it")
        until(lambda: "old 44" not in page.texts(".caption"))
        page.open().says(".out", "Saved as the sound")
        assert page.texts(".caption")[-1] == "old 43"


def test_a_private_photo_a_text_and_a_file_go_to_the_program_and_back():
    scene(200, 150).save("cat.png")
    Path("list é.csv").write_bytes(body := b"water,road\r\n" * 300)
    Path("key").write_text(SECRET)
    with browser() as page:
        page.open().set(bytes="2500")
        page.give(".pictures", "cat.png")
        page.give(".files", "list é.csv")
        page.part("textarea").send_keys("<b>Safe</b>\nand dry")
        page.press("Lock")
        page.press("Save sound")
        page.says("#refusal", "Type a passphrase")
        page.part(".secret input").send_keys(SECRET.replace("è", "e\u0300"))
        sound = page.download("Save sound")
        assert [report["kind"] for report in reports("receive", sound, "-o", "spy/", status=9)] == ["sealed"] * 3
        got = reports("receive", sound, "--passphrase-file", "key")
        text, photo, file = sorted(got, key=lambda report: report["number"])
        assert (text["text"], photo["name"], file["name"]) == ("<b>Safe</b>\nand dry", "cat.png", "list é.csv")
        assert Path(file["file"]).read_bytes() == body

        run("send", "cat.png", "--text", "<i>Good</i>", "--bytes", 900, "--passphrase-file", "key", "-o", "one.wav")
        run("send", "list é.csv", "--file", "--passphrase-file", "key", "-o", "two.wav")
        shell("sox one.wav short.wav trim 0 14")
        page.open().give(".recording", "short.wav")
        until(lambda: len(page.texts(".in")) == 2 == page.texts(".in .actions").count("Unlock"))
        page.unlock(SECRET[:-1])
        page.says("#refusal", "does not open it")
        page.unlock(SECRET[-1])
        saved = Image.open(page.download("Save picture"))
        assert psnr(saved.convert("RGB").resize((200, 150)), Image.open("cat.png"), 255) > 27
        page.press("Unlock")
        page.says(".in .text", "<i>Good</i>")
        page.give(".recording", "two.wav")
        saved = page.download("Save file", ".in .actions")
        assert (saved.name, saved.read_bytes()) == ("list é.csv", body)
        assert ["private" in about for about in page.texts(".in .about")] == [True] * 3
        kept = shell(f"grep -rlaF 'plum tiger' '{page.capabilities['chrome']['userDataDir']}' || true")
        assert kept == b""


def test_a_page_can_be_read_at_the_far_end():
    printed, words = printed_page()
    photograph(printed, "form.jpg", degrees=2)
    with browser() as page:
        page.open().choose("page")
        page.give(".pictures", "form.jpg")
        report, = reports("receive", page.download("Save sound"))
        assert not report["lossy"] and share_read(report["file"], words) >= 0.95


@pytest.mark.parametrize("sound, words", [("whitenoise vol 0.0003", "too quiet"), ("sine 300 vol 3", "Too loud")])
def test_it_speaks_of_the_level(sound, words):
    shell(f"sox -r 48000 -n -b 16 level.wav synth 30 {sound}")
    with browser(microphone("level.wav")) as page:
        page.open().press("Listen")
        page.says(".line-status", words)


def test_every_kind_of_mode_from_a_recording_and_in_a_saved_sound():
    scene(320, 240).save("photo.png")
    with browser() as page:
        page.open()
        for mode, words, kind in (("classic", [], "flac"), ("cable", ["--bytes", 900], "wav"), ("robot36", [], "m4a")):
            run("send", "photo.png", "--mode", mode, *words, "-o", f"call.{kind}")
            before = len(page.texts(".in .actions button"))
            page.give(".recording", f"call.{kind}")
            until(lambda: len(page.texts(".in .actions button")) > before, 60)
            native = Image.open(reports("receive", f"call.{kind}")[0]["file"]).convert("RGB")
            assert psnr(Image.open(page.download("Save picture")).convert("RGB"), native, 255) > 35
            page.set(mode=mode)
            page.give(".pictures", "photo.png")
            report, = reports("receive", page.download("Save sound"))
            assert report["mode"] == mode and report["complete"]


@pytest.mark.parametrize("size, font_px", [((375, 553), 16), ((320, 568), 24), ((667, 331), 16)])
def test_it_fits_a_small_screen(size, font_px):
    scene(400, 300).save("photo.png")
    run("send", "photo.png", "--mode", "cable", "--bytes", 900, "-o", "call.wav")
    with browser(f"blink-settings=defaultFontSize={font_px}") as page:
        page.be_a_phone(*size)
        page.open()
        assert page.in_view(".listen") and page.in_view(".recording") and (font_px > 16 or page.in_view(".send"))
        page.give(".recording", "call.wav")
        page.button("Save picture")
        assert page.execute_script("return document.documentElement.scrollWidth <= innerWidth")
        page.tap(page.part(".in .picture"))
        whole = page.part(".pane img").size
        page.press("Zoom in")
        assert max(whole["width"] / size[0], whole["height"] / size[1]) > 0.75
        assert abs(page.part(".pane img").size["width"] - 2 * whole["width"]) < 3


@pytest.fixture
def wired():
    with wired_browser() as env:
        yield env


def test_a_page_and_a_unit_hold_a_call(wired):
    ours, theirs = classic_picture(), classic_picture("theirs.pgm", 2)
    with unit("--device", "line_b", env=wired) as far, browser(fake=False, env=wired) as page:
        page.open().choose("1991")
        page.set(mode="auto")
        page.give(".pictures", as_png(ours, "ours.png"))
        page.press("Listen")
        page.says(".listen", "Stop")
        far.ready()
        page.press("Send")
        page.says(".out", "Delivered in", 120)
        assert (levels(json.loads(far.process.stdout.readline())["file"]) == ours).all()
        far.post("picture", Path("theirs.pgm").read_bytes())
        far.post("send")
        assert far.outcome()["state"] == "delivered" and (levels(page.download("Save picture")) == theirs).all()


def test_one_way_it_forecasts_and_the_level_can_be_changed(wired):
    with unit("--device", "line_b", env=wired) as far, browser(fake=False, env=wired) as page:
        far.ready()
        page.open().part("textarea").send_keys(words := np.random.default_rng(1).bytes(500).hex())
        page.press("Send")
        page.says(".out", "A good call has it in")
        assert page.texts(".out .actions") == ["Stop"]
        assert json.loads(far.process.stdout.readline())["text"] == words

        def loudest():
            return max(far.get("state")["line"]["level_db"] for _ in range(300))
        before = loudest()
        page.execute_script("""const level = document.querySelector("[name=level]");
            level.value = -40; level.dispatchEvent(new Event("change"))""")
        until(lambda: -70 < loudest() < before - 18, 15)
        page.says(".out", "by now")
        page.press("Done")
        assert "not confirmed" in page.says(".out", "Done: played") and page.texts(".good") == []
