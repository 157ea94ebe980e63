"""The page on real phones: in WebKit, and in Chromium with stand-ins that misbehave as phones do."""
import contextlib
import glob
import os
import struct
from pathlib import Path

import pytest
from selenium import webdriver
from selenium.webdriver.common.utils import is_connectable
from selenium.webdriver.remote.file_detector import UselessFileDetector

from kit import classic_picture, free_port, levels, reports, run, running, scene, shell, sound_cards, until
from unit_kit import Page, browser, microphone, static_host

pytestmark = [pytest.mark.web, pytest.mark.realtime]

# After a call, an iPhone's contexts say "running" and stand still. With `stubborn`, so do those made outside a tap.
FREEZING = """window.contexts = [];
    window.freeze = (context) => {
        Object.defineProperty(context, "state", {value: "running"});
        context.resume = async () => null;
        context.suspend();
    };
    window.AudioContext = class extends AudioContext {
        constructor(how) {
            super(how);
            contexts.push(this);
            if (window.stubborn && window.event?.type !== "click") freeze(this);
        }
    };"""
# WebKit grants a wake lock within a tap, or once it has granted one. It lets go when the page is hidden.
WAKE_LOCK = """window.locks = 0; window.held = false;
    navigator.wakeLock.request = async () => {
        if (!locks && window.event?.type !== "click") throw new DOMException("", "NotAllowedError");
        locks++; held = true;
        return {release: async () => (held = false)};
    };
    window.hide = (hidden) => {
        Object.defineProperty(document, "hidden", {value: hidden, configurable: true});
        held = false;
        document.dispatchEvent(new Event("visibilitychange"));
    };"""
MICROPHONES = """window.tracks = []; navigator.audioSession = {};
    window.confirm = window.alert = () => { throw new Error("this would stall the sound"); };
    const open = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
    navigator.mediaDevices.getUserMedia = async (how) => {
        const stream = await open(how);
        tracks.push(...stream.getTracks());
        return stream;
    };"""
SHARE = """const [name, type, bytes, done] = arguments, form = new FormData();
    fetch("manifest.json").then((reply) => reply.json()).then(({share_target: target}) => {
        form.append(target.params.files[0].name, new File([new Uint8Array(bytes)], name, {type}));
        return fetch(target.action, {method: target.method, body: form});
    }).then((reply) => done(reply.url));"""


def text_sound(words="hello", seconds=6):
    run("send", "--text", words, "-o", "whole.wav")
    shell(f"sox whole.wav text.wav trim 0 {seconds}")
    return "text.wav"


@pytest.mark.parametrize("stubborn", [False, True])
def test_a_frozen_clock_is_noticed(stubborn):
    shell(f"sox {text_sound(seconds=8)} late.wav pad 5 repeat 5")
    with browser(microphone("late.wav")) as page:
        page.stand_in(FREEZING)
        page.open().press("Listen")
        page.says(".listen", "Stop listening")
        page.execute_script("window.stubborn = arguments[0]; contexts.forEach(freeze)", stubborn)
        if stubborn:
            page.says(".line-trouble", "Tap the page")
            page.tap(page.part(".line-trouble"))
        page.says(".in", "hello", 60)
        assert page.texts(".line-trouble") == [] and page.execute_script("return contexts.length") > 1


def test_the_screen_is_kept_on_from_the_tap_and_again_on_return():
    with browser() as page:
        page.stand_in(WAKE_LOCK)
        page.open().part("textarea").send_keys("hello")
        page.press("Send")
        page.says(".out", "by now")
        assert page.execute_script("return held")
        assert page.execute_script("hide(true); hide(false); return held")
        page.press("Done")
        until(lambda: not page.execute_script("return held"), 10)


def test_the_microphone_is_open_only_for_listening_and_a_muted_one_is_named():
    with browser() as page:
        page.stand_in(MICROPHONES)
        page.open().press("Listen")
        page.says(".line-status", "Listening")
        page.execute_script("Object.defineProperty(tracks[0], 'muted', {value: true}); tracks[0].enabled = false")
        assert "turn" not in page.says(".line-status", "in a call")
        page.press("Stop listening")
        page.part("textarea").send_keys("hello")
        page.press("Send")
        page.says(".out", "has it")
        assert page.execute_script("return [tracks.map((t) => t.readyState), navigator.audioSession.type]") == [
            ["ended"], "playback"]


def test_android_gives_silence_in_a_call():
    shell("sox -D -r 48000 -n -b 16 silence.wav trim 0 1")
    with browser(microphone("silence.wav")) as page:
        page.open().press("Listen")
        page.says(".line-status", "in a call")


def as_apple_would(opus_in_caf):
    """ffmpeg's file has a magic cookie that only ffmpeg writes."""
    data = Path(opus_in_caf).read_bytes()
    if b"kuki" in data:
        at = data.index(b"kuki")
        Path(opus_in_caf).write_bytes(data[:at] + data[at + 12 + struct.unpack_from(">q", data, at + 4)[0]:])


def test_voicemail_and_voice_messages_open_with_a_decoder_that_loads_only_then():
    makers = {"a.amr": "sox text.wav -r 8000 -C 7 -t amr-nb", "b.wav": "sox text.wav -r 8000 -e gsm",
              "c.wav": "sox text.wav -r 8000 -e ima-adpcm", "d.wav": "sox text.wav -r 8000 -e ms-adpcm",
              "e.gsm": "sox text.wav -r 8000", "f.ogg": "ffmpeg -i text.wav -c:a libopus -b:a 20k",
              "g.caf": "ffmpeg -i text.wav -c:a libopus -b:a 24k", "h.mp3": "ffmpeg -i text.wav -ar 44100 -ac 2",
              "i.mkv": "ffmpeg -f lavfi -i testsrc=d=6:s=64x64 -f lavfi -i anoisesrc=d=6 -i text.wav -map 0 -map 1 "
                       "-map 2 -c:a aac", "j.wma": "ffmpeg -i text.wav"}
    for name, maker in makers.items():
        text_sound(name)
        shell(f"{maker} {name}")
    as_apple_would("g.caf")
    with browser() as page, static_host() as (address, asked, _):
        page.stand_in("delete Navigator.prototype.serviceWorker; delete BaseAudioContext.prototype.decodeAudioData")
        page.open(address)
        assert not [path for path in asked if "media" in path]
        page.give(".recording", *makers)
        page.says(".note", "j.wma: it is no recording, or of a kind that this page cannot open. You can play it aloud")
        until(lambda: page.texts(".in .text") == list(makers)[:-1])
        page.press("Listen to it")
        page.says(".listen", "Stop listening")


def test_another_app_can_share_with_it_and_it_asks_to_keep_its_storage():
    scene().save("photo.png")
    with browser() as page, static_host() as (address, _, _):
        page.stand_in("navigator.storage.persist = async () => (window.persists = true)")
        page.open(address)
        until(lambda: page.execute_script("return navigator.serviceWorker.controller"))
        for name, kind, selector, words in ((text_sound(seconds=4), "audio/wav", ".in", "hello"),
                                            ("photo.png", "image/png", ".attached", "photo.png")):
            page.open(page.execute_async_script(SHARE, name, kind, list(Path(name).read_bytes()))).says(selector, words)
            assert selector != ".in" or until(lambda: page.execute_script("return window.persists"))


def test_it_passes_itself_on():
    want = classic_picture()
    run("send", "sent.pgm", "--mode", "cable", "--caption", "ours alone", "-o", "call.wav")
    with browser() as page, static_host() as (address, _, _):
        page.open(address).press("Help")
        code = page.part("#help canvas")
        until(code.is_displayed)
        page.execute_script("arguments[0].scrollIntoView()", code)
        code.screenshot("code.png")
        assert shell("zbarimg --quiet --raw --nodbus code.png").decode().strip() == address
        for copy in ("first.html", "second.html"):
            page.download("Save the page as one file").rename(copy)
            page.open(Path(copy).resolve().as_uri()).give(".recording", "call.wav")
            assert (levels(saved := page.download("Save picture")) == want).all()
            assert "ours alone" not in Path(copy).read_text()
            saved.unlink()
            page.press("Help")


class WebKit(Page, webdriver.Remote):
    pass


@contextlib.contextmanager
def webkit(env):
    with running("-displayfd", 1, "-nolisten", "tcp", "-screen", 0, "1000x900x24", program="Xvfb") as screen:
        env = dict(env, DISPLAY=":" + screen.stdout.readline().decode().strip(), WEBKIT_DISABLE_COMPOSITING_MODE="1",
                   HOME=os.getcwd(), NO_AT_BRIDGE="1", GIO_USE_PROXY_RESOLVER="dummy")
        options = webdriver.WebKitGTKOptions()
        options.binary_location = glob.glob("/usr/lib/*/webkit2gtk-4*/MiniBrowser")[0]
        options.add_argument("--automation")
        options.capabilities.pop("platform", None)
        options.ignore_local_proxy_environment_variables()
        port = free_port()
        with running(f"--port={port}", program="WebKitWebDriver", env=env, stdout=None, stderr=None):
            until(lambda: is_connectable(port, "127.0.0.1"))
            with WebKit(f"http://127.0.0.1:{port}", options=options, file_detector=UselessFileDetector()) as page:
                yield page


def test_webkit_opens_a_voice_message_keeps_it_and_sends():
    shell(f"ffmpeg -i {text_sound()} -c:a libopus -b:a 20k note.ogg")
    scene(200, 150).save("photo.jpg")
    with sound_cards() as (env, _), static_host() as (address, _, _):
        shell("pactl set-default-sink a2b", env=env)
        with webkit(env) as page, running("receive", "--device", "line_b", "-o", "got.png", env=env) as far:
            page.get(address)
            page.give(".recording", "note.ogg")
            page.says(".in", "hello", 60)
            page.refresh()
            page.says(".in", "hello")
            page.give(".pictures", "photo.jpg")
            page.press("Send")
            page.says(".out", "has a good picture by now", 90)
            assert far.wait(90) == 0
    assert reports("compare", "photo.jpg", "got.png")[0]["psnr_db"] > 30
