"""What the page says is so: no entry takes anything from another, and nothing goes out by mistake."""
import time
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from kit import levels, read_sound, reports, run, scene, shell, until, write_levels, write_sound
from unit_kit import browser, microphone, static_host

pytestmark = [pytest.mark.web, pytest.mark.realtime]


def files_saved():
    time.sleep(1)
    return len(list(Path("downloads").iterdir()))


def busy_picture():
    """It takes 8,000 bytes or so."""
    return write_levels("sent.pgm", np.random.default_rng(1).integers(20, 36, (128, 128)))


def test_got_it_is_said_only_of_what_has_just_come():
    run("send", "--text", "hello", "-o", "text.wav")
    shell("sox text.wav short.wav trim 0 5 && sox -n -r 8000 hiss.wav synth 3 whitenoise vol 0.1")
    with browser(microphone("short.wav")) as page:
        page.open().press("Listen")
        page.says(".line-status", "Got it")
        page.give(".recording", "hiss.wav")
        page.says(".note", "hiss.wav: There is no picture in this recording")
        assert page.texts(".good") == [] and "Got it" not in page.texts("body")[0]
        page.press("Stop listening")
        page.press("Listen")
        assert page.texts(".good") == page.texts(".note") == []


def test_a_sound_that_stops_is_told_of_within_seconds():
    busy_picture()
    run("send", "sent.pgm", "--mode", "voice", "-o", "call.wav")
    shell("sox call.wav short.wav trim 0 3.5 && sox -n -r 16000 hiss.wav synth 40 whitenoise vol 0.003 && "
          "sox short.wav hiss.wav cut.wav")
    with browser(microphone("cut.wav")) as page:
        page.open().press("Listen")
        page.says(".in", "Receiving")
        page.says(".in", "The sound stopped: keep listening and play it again", 15)


def test_two_recordings_add_up_and_leave_one_entry():
    want = busy_picture()
    run("send", "sent.pgm", "--mode", "any", "-o", "call.wav")
    shell("sox call.wav one.wav trim 0 6 && sox call.wav two.wav trim 6 9")
    with browser() as page:
        page.open().give(".recording", "one.wav")
        page.says(".note", "one.wav: The recording ends about")
        page.says(".in", "only a rough picture")
        page.open().give(".recording", "one.wav", "two.wav")
        until(lambda: page.texts(".note") == [] and "rough" not in "".join(page.texts(".in")))
        assert (levels(page.download("Save picture")) == want).all() and len(page.texts(".in")) == 1
        page.give(".recording", "one.wav", "call.wav")
        page.says(".note", "Reading call.wav")
        until(lambda: page.texts(".note") == [] and len(page.texts(".in")) == 1, 60)


def test_a_batch_that_is_cut_short_names_what_is_missing():
    for n in range(3):
        Path(f"{n}.bin").write_bytes(np.random.default_rng(n).bytes(1500))
    run("send", "0.bin", "1.bin", "2.bin", "--file", "--mode", "any", "-o", "call.wav")
    shell("sox call.wav short.wav trim 0 3.3")
    with browser() as page:
        page.open().give(".recording", "short.wav")
        page.says(".line-status", "Still missing: 2 and 3 of 3")
        page.says(".in", "1 of 3")


def test_a_long_recording_is_read_in_pieces_and_can_be_cancelled():
    shell("ffmpeg -f lavfi -i anoisesrc=d=60:r=8000 -c:a libopus -b:a 6k -compression_level 0 minute.opus && "
          "ffmpeg -stream_loop 179 -i minute.opus -c copy hours.opus")
    with browser() as page:
        page.open().give(".recording", "hours.opus")
        page.says(".note", "min of its sound so far")
        page.press("Cancel")
        until(lambda: page.texts(".note") == [], 10)


def test_a_few_bad_pixels_are_counted():
    run("send", "testcard", "-o", "call.wav")
    sound = read_sound("call.wav").copy()
    sound[200000:201000] = 0
    write_sound("hurt.wav", sound)
    report, = reports("receive", "hurt.wav", status=4)
    with browser() as page:
        page.open().give(".recording", "hurt.wav")
        page.says(".in", f"Whole, but for {report['lost_pixels'] + report['damaged_pixels']} bad pixels")
        assert page.texts(".bad") == []


def test_a_caption_goes_with_its_own_picture_alone():
    scene(64, 48).save("a.png")
    with browser() as page:
        page.open().set(mode="cable")
        page.give(".pictures", "a.png")
        page.part("textarea").send_keys("first")
        assert reports("receive", page.download("Save sound"))[0]["caption"] == "first"
        page.unfold(".out")
        page.press("Send on")
        assert reports("receive", page.download("Save sound"))[0]["caption"] is None
        page.open().give(".pictures", "a.png")
        assert reports("receive", page.download("Save sound"))[0]["caption"] is None
        page.give(".pictures", "a.png")
        page.part("textarea").send_keys(long := "long " * 50 + "end")
        page.press("Send")
        page.says("#refusal", "carries no texts")
        assert page.part("textarea").get_property("value") == long and page.texts(".attached span") == ["a.png"]
        assert len(page.texts(".out")) == 3
        page.set(mode="any")
        assert reports("receive", page.download("Save sound"))[0]["text"] == long


def test_a_callsign_is_the_one_that_was_typed_and_a_portrait_keeps_its_head():
    portrait = Image.new("RGB", (240, 480), "blue")
    portrait.paste("red", (0, 0, 240, 60))
    portrait.save("portrait.png")
    with browser() as page:
        page.open().set(mode="robot36", callsign="N0OLD")
        page.set(callsign="N0 NEW")
        page.says("#refusal", "callsign has only letters")
        page.give(".pictures", "portrait.png")
        page.press("Save sound")
        page.says("#refusal", "callsign has only letters")
        assert files_saved() == 0 and page.texts(".out") == []
        page.set(callsign="N0NEW ")
        report, = reports("receive", page.download("Save sound"))
        red, _, blue = Image.open(report["file"]).getpixel((160, 12))
        assert report["callsign"] == "N0NEW" and red > 200 > 60 > blue


def test_an_entry_keeps_its_own_picture_and_state():
    for name, colour in (("red.png", "red"), ("green.png", "green")):
        Image.new("RGB", (64, 48), colour).save(name)
    shown = """const pen = new OffscreenCanvas(1, 1).getContext("2d");
        pen.drawImage(document.querySelector(".out img"), 0, 0, 1, 1);
        return [...pen.getImageData(0, 0, 1, 1).data];"""
    with browser() as page:
        page.open().give(".pictures", "red.png")
        page.double_tap("Send")
        page.says(".out", "mobile call")
        page.give(".pictures", "green.png")
        page.press("Send")
        page.says("#refusal", "still being sent")
        assert page.execute_script(shown)[:2] == [255, 0] and page.texts(".attached span") == ["green.png"]
        page.double_tap("Done")
        said = page.says(".out .status", "Done:")
        page.set(mode="cable", bytes="2500")
        assert page.texts(".out .status") == [said] and page.texts(".attached span") == ["green.png"]
        page.double_tap("Save sound")
        page.says(".out", "Saved as")
        assert files_saved() == 1 and page.texts("#refusal") == []
        page.open().says(".out", "Saved as")
        assert page.texts(".out .status")[0] == said


def test_preparing_can_be_cancelled_and_loses_no_setting():
    scene(900, 700).save("busy.png")
    with browser() as page:
        page.stand_in("""const open = createImageBitmap, going = new Promise((resolve) => (window.go = resolve));
            window.createImageBitmap = async (file) => { await going; return open(file); };""")  # as a slow phone
        page.open().give(".pictures", "busy.png")
        page.press("Send")
        page.execute_script("""const seconds = document.querySelector("[name=seconds]");
            seconds.value = "9,5"; seconds.dispatchEvent(new Event("change"));""")
        page.says(".out", "Getting it ready")
        page.double_tap("Cancel")
        page.execute_script("go()")
        assert page.texts(".out") == [] and page.texts(".attached span") == ["busy.png"]
        report, = reports("receive", page.download("Save sound"))
        page.unfold(".out")
        assert report["complete"] and len(page.texts(".out")) == 1 and page.says(".figures", "busy.png")
        assert page.open().part("[name=seconds]").get_property("value") == "9.5"


def test_the_camera_hides_nothing():
    with browser() as page:
        page.open().press("Camera")
        until(lambda: page.part("#camera video").get_property("videoWidth"))
        assert page.execute_script("return document.querySelector('#camera').matches(':modal')")
        page.press("Take")
        page.says(".attached", ".png")
        assert page.execute_script("return document.querySelector('#camera video').srcObject.active") is False


def test_refusals_are_in_view_and_in_plain_words():
    Path("<b>.png").write_text("words")
    Path("big.bin").write_bytes(bytes(2 ** 20 + 1))
    for name in ("cut.jpg", "cut.png"):
        scene(400, 300).save(name)
        Path(name).write_bytes(Path(name).read_bytes()[:5000])
    with browser(allow=False) as page, static_host() as (address, _, _):
        page.be_a_phone()
        page.open(address).press("Listen")
        page.says("#refusal", "The microphone was refused. To allow it")
        for selector, name, words in ((".pictures", "<b>.png", "this browser cannot open it"),
                                      (".pictures", "cut.jpg", "the file is cut off"),
                                      (".pictures", "cut.png", "the file is cut off"),
                                      (".files", "big.bin", "it is too large")):
            page.give(selector, name)
            page.says("#refusal", f"{name}: {words}")
        page.press("OK")
        page.press("Send")
        page.says("#refusal", "Write a text or choose a picture")
        page.press("OK")
        page.set(seconds="1")
        page.part("textarea").send_keys("hello")
        page.press("Send")
        page.says("#refusal", "1 s is too short")
        assert page.in_view("#refusal") and "--" not in page.part("#refusal").text and page.texts(".out") == []
        assert page.execute_script("""const script = document.createElement("script");
            script.textContent = "window.ran = true"; document.body.append(script); return !window.ran""")


def test_an_item_is_confirmed_only_after_a_durable_transaction():
    run("send", "testcard", "--mode", "cable", "-o", "call.wav")
    with browser() as page:
        page.stand_in("""const { put } = IDBObjectStore.prototype, { postMessage } = Worker.prototype;
            window.steps = [];
            IDBObjectStore.prototype.put = function (record) {
                const { transaction } = this;
                if (record.verified) transaction.addEventListener("complete", () => steps.push(transaction.durability));
                return put.call(this, record);
            };
            Worker.prototype.postMessage = function (message, transfer) {
                if (message.job === "kept") setTimeout(() => steps.push("confirmed"));
                postMessage.call(this, message, transfer);
            };""")
        page.open().give(".recording", "call.wav")
        until(lambda: "confirmed" in page.execute_script("return steps"))
        assert page.execute_script("return steps") == ["strict", "confirmed"]


def test_what_could_not_be_kept_is_said_where_it_is_seen():
    run("send", "testcard", "--mode", "cable", "-o", "call.wav")
    with browser() as page:
        page.be_a_phone(375, 553)
        page.stand_in("""const put = IDBObjectStore.prototype.put;
            IDBObjectStore.prototype.put = function (record) { put.call(this, record); this.transaction.abort(); }""")
        page.open().give(".recording", "call.wav")
        page.says(".in", "could not keep it. Save it")
        assert page.in_view(".in .status") and page.in_view(".line-trouble") and page.download("Save picture")


def test_unlocking_leaves_the_lock_alone():
    Path("key").write_text("plum tiger")
    run("send", "--text", "secret", "--passphrase-file", "key", "--seconds", 8, "-o", "call.wav")
    with browser() as page:
        page.open().give(".recording", "call.wav")
        page.unlock("plum tige")
        page.says("#refusal", "does not open it")
        page.part("textarea").send_keys("What was it?")
        report, = reports("receive", page.download("Save sound"))
        assert (report["text"], report["private"]) == ("What was it?", False)
        page.unlock("r")
        page.says(".in .text", "secret")
        assert page.texts(".lock") == ["Lock"] and page.part(".secret input").get_property("value") == ""
