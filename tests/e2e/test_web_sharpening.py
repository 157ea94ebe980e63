"""In the page, a photograph comes small at once, and is one entry that gets sharper."""
import contextlib
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from kit import reports, run, scene, shell, until
from unit_kit import ONE_FILE, browser, microphone, static_host, unit, wired_browser

pytestmark = [pytest.mark.web, pytest.mark.realtime]

PASSPHRASE = "tall green door"
WIDTHS = "return [...document.querySelectorAll('.in img')].map((image) => image.naturalWidth)"
STORED = """const done = arguments[0];
    indexedDB.open("stillphone").onsuccess = ({target: {result: database}}) => {
        database.transaction("pictures").objectStore("pictures").getAll().onsuccess =
            ({target}) => done(target.result.map(({kind}) => kind));
    };"""
# It counts the workers, and the pictures that are drawn. With `hasOneWorker`, no other can be made.
COUNTING = """window.counts = {made: 0, ended: 0, drawn: 0};
    window.Worker = class extends Worker {
        constructor(address) {
            if (window.hasOneWorker && counts.made) throw new RangeError("out of memory");
            super(address);
            counts.made++;
        }
        terminate() {
            counts.ended += !this.isEnded;
            this.isEnded = true;
            super.terminate();
        }
    };
    document.addEventListener("load", ({target}) => (counts.drawn += target.matches(".in img")), true);"""


def photograph(name="photo.png", seed=1):
    """It has so much detail that each size is wider than the one before."""
    detail = np.random.default_rng(seed).integers(0, 256, (150, 200, 3), np.uint8)
    Image.blend(scene(800, 600, seed), Image.fromarray(detail).resize((800, 600), Image.BICUBIC), 0.4).save(name)
    return name


def recordings(*words, **seconds):
    """Cuts the sound after each of those times."""
    run("send", *words, "--mode", "auto", "-o", "whole.wav")
    for name, length in seconds.items():
        shell(f"sox whole.wav {name}.wav trim 0 {length}")


def widths_in(recording, *words):
    return [report["width"] for report in reports("receive", recording, "-o", f"{recording}.out/", *words)]


def read(page, recording):
    page.give("#a .recording", recording)
    page.says(".note", "Reading")
    page.until(lambda: not any("Reading" in note for note in page.texts(".note")), "end of the reading", 90)


def shows(page, widths):
    page.until(lambda: page.execute_script(WIDTHS) == widths, f"pictures as wide as {widths}", 60)


def only_the_core_is_left(page):
    page.until(lambda: page.execute_script("return counts.made - counts.ended") == 1, "end of the coders", 20)


@contextlib.contextmanager
def telephone(back_end):
    """Gives the page, and a way to list the kinds of what it has stored."""
    with contextlib.ExitStack() as stack:
        if back_end == "browser":
            page = stack.enter_context(browser()).open(ONE_FILE)
            yield page, lambda: sorted(page.execute_async_script(STORED))
        else:
            own = stack.enter_context(unit("--demo"))
            page = stack.enter_context(browser()).open(own.url)
            yield page, lambda: sorted(kept["kind"] for kept in own.get("history")["entries"])


def test_a_listener_is_told_what_it_has_and_what_waiting_would_bring():
    recordings(photograph(), call=26)
    with browser(microphone("call.wav")) as page:
        page.stand_in(COUNTING)
        page.open().press("Listen")
        page.says(".in", "Got it. Sharper in about")
        assert page.execute_async_script(STORED) == ["picture"]
        assert "can stop" not in page.texts("body")[0]
        drawn = page.execute_script("return counts.drawn")
        page.says(".in", "Got it. The sound is over.", 60)
        shows(page, widths_in("call.wav"))
        assert page.execute_script("return counts.drawn") <= drawn + 2
        assert page.execute_async_script(STORED) == ["picture"] and page.texts(".bad") == []
        page.press("Stop listening")
        until(lambda: page.texts(".in .status") == ["Got it."])


@pytest.mark.parametrize("back_end", ["unit", "browser"])
def test_a_photograph_is_replaced_by_a_better_size_and_never_by_a_worse(back_end):
    recordings(photograph(), short=8, long=28)
    small, large = widths_in("short.wav"), widths_in("long.wav")
    assert small < large
    with telephone(back_end) as (page, stored):
        for recording, widths in ("short.wav", small), ("long.wav", large), ("short.wav", large):
            read(page, recording)
            page.says(".in", "Got it. The sound is over.")
            shows(page, widths)
            assert stored() == ["picture"] and page.texts(".bad") == []
            page.open(page.current_url)


def test_the_photographs_of_a_batch_keep_their_order():
    recordings(photograph("one.png"), photograph("two.png", 2), call=32)
    with telephone("browser") as (page, stored):
        read(page, "call.wav")
        until(lambda: stored() == ["picture"] * 2)
        assert [about.split(" · ")[1] for about in page.texts(".in .about")] == ["1 of 2", "2 of 2"]
        assert page.texts(".bad") == []


@pytest.mark.parametrize("back_end", ["unit", "browser"])
def test_a_private_photograph_is_one_entry_whose_later_sizes_open_too(back_end):
    Path("words").write_text(PASSPHRASE)
    private = "--private", "--passphrase-file", "words"
    recordings(photograph(), *private, short=10, long=32)
    with telephone(back_end) as (page, stored):
        read(page, "short.wav")
        page.unlock(PASSPHRASE, "#a")
        shows(page, widths_in("short.wav", *private[1:]))
        read(page, "long.wav")
        shows(page, widths_in("long.wav", *private[1:]))
        assert stored() == ["picture", "sealed"] and "Unlock" not in page.texts(".in")[0]


def test_a_saved_sound_sharpens_with_no_network():
    with static_host() as (address, _, stop), browser() as page:
        page.stand_in(COUNTING)
        page.open(address)
        until(lambda: page.execute_script("return Boolean(navigator.serviceWorker.controller)"))
        stop()
        page.open(address).give(".pictures", photograph())
        sound = page.download("Save sound")
        only_the_core_is_left(page)
        assert page.execute_script("return counts.ended") >= 2
    shell(f"ffmpeg -i {sound} -t 8 short.wav")
    assert widths_in("short.wav") < widths_in(sound)


def test_the_sender_is_told_that_it_sharpens_and_done_ends_the_coding():
    with browser() as page:
        page.stand_in(COUNTING)
        page.open().give(".pictures", photograph())
        page.press("Send")
        page.says(".out", "It gets sharper the longer it plays")
        until(lambda: page.execute_script("return counts.made") > 1)
        page.press("Done")
        page.says(".out", "Done: played for")
        only_the_core_is_left(page)
        page.unfold(".out")
        assert "×" not in page.says(".out .figures", "voice") and page.texts(".bad") == []


@pytest.mark.parametrize("listens", [False, True])
def test_a_picture_that_is_exact_at_once_is_not_said_to_sharpen(listens):
    Image.new("RGB", (16, 16), "red").save("tiny.png")
    with browser() as page:
        page.open().give(".pictures", "tiny.png")
        if listens:
            page.press("Listen")
            page.says(".listen", "Stop")
        page.press("Send")
        assert "sharper" not in page.says(".out", "mobile call")


def test_a_sent_photograph_goes_on_whole_until_only_a_small_copy_is_left():
    attached = "return document.querySelector('.attached img').naturalWidth"
    with browser() as page:
        page.open().give(".pictures", photograph())
        page.press("Send")
        page.press("Done")
        page.says(".out", "Done: played for")
        for words, width in ("Send on", 800), ("Send on a small copy", 640):
            page.unfold(".out")
            page.press(words)
            assert until(lambda: page.execute_script(attached)) == width
            page.open()


def test_a_size_that_cannot_be_coded_is_told_of_and_left_out():
    with browser() as page:
        page.stand_in("window.hasOneWorker = true;" + COUNTING)
        page.open().give(".pictures", photograph())
        sound = page.download("Save sound")
        page.says("body", "A sharper size of the photograph could not be made")
    assert reports("receive", sound)[0]["complete"]


def sharpen(page, within, far_end):
    """The far end gives the bytes of each picture that it has."""
    page.press("Send", within)
    page.says(".out", "Delivered in", 120)
    usual, = far_end()
    page.press("Sharper", within)
    page.says(".out", "Delivered. A sharper one is on its way.")
    until(lambda: far_end()[0] > usual, 120)
    page.says(".out", "Delivered, and made sharper.", 120)
    assert len(far_end()) == len(page.texts(".out")) == 1


def sizes_at(far, query=""):
    return [kept["size_bytes"] for kept in far.get("history" + query)["entries"]]


def test_sharper_betters_what_a_unit_has_delivered():
    with unit("--demo") as both, browser() as page:
        page.open(both.url).press("✕", "#a")  # the demonstration's test card
        page.give("#a .pictures", photograph())
        sharpen(page, "#a", lambda: sizes_at(both, "?unit=b"))
        assert len(page.texts("#b .in")) == 1


def test_the_far_end_does_not_say_that_the_sender_can_stop_while_a_sharper_size_comes():
    with unit("--demo") as both, browser() as page:
        page.open(both.url).press("✕", "#a")
        page.give("#a .pictures", photograph())
        page.press("Send", "#a")
        page.says("#b .line-status", "The sender can stop", 120)
        usual, = sizes_at(both, "?unit=b")
        page.press("Sharper", "#a")
        page.says("#b .in", "may get sharper", 60)
        assert "can stop" not in page.texts("#b")[0] and sizes_at(both, "?unit=b") == [usual]


def test_sharper_betters_what_the_page_has_delivered():
    with wired_browser() as env, unit("--device", "line_b", env=env) as far:
        with browser(fake=False, env=env) as page:
            page.open().give(".pictures", photograph())
            page.press("Listen")
            page.says(".listen", "Stop")
            far.ready()
            sharpen(page, "body", lambda: sizes_at(far))
