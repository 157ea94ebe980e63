"""Running units, and a real browser to work them with."""
import contextlib
import functools
import http.client
import http.server
import json
import os
import shutil
import threading
import time
from pathlib import Path

import pytest
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.support.select import Select

from kit import BUILD, ROOT, running, shell, sound_cards, until

ONE_FILE = (BUILD / "stillphone.html").as_uri()
DOUBLE_TAP_SECONDS = 0.55
AXE = "axe.run().then((result) => arguments[0](result.violations.map((v) => [v.id, v.nodes[0].html])))"


class Unit:
    def __init__(self, process):
        self.process = process
        line = process.stdout.readline()
        assert line, process.stderr.read()
        self.url = json.loads(line)["url"]
        self.port = int(self.url.strip("/").split(":")[2])

    def fetch(self, path, method="GET", body=None, **headers):
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)) as connection:
            connection.request(method, path, body, {key.replace("_", "-"): text for key, text in headers.items()})
            response = connection.getresponse()
            return response.status, response.headers, response.read()

    def ask(self, method, path, body=None, **headers):
        return self.fetch(path, method, body, **headers)[::2]

    def get(self, route):
        return json.loads(self.ask("GET", "/api/" + route)[1])

    def post(self, route, body=None, status=200):
        got, text = self.ask("POST", "/api/" + route, body)
        assert got == status, text
        return json.loads(text)

    def ready(self):
        until(lambda: self.get("state")["line"]["connected"])
        return self

    def outcome(self, seconds=120, unit="a"):
        until(lambda: self.get(f"state?unit={unit}")["sending"]["state"] != "sending", seconds)
        return self.get(f"state?unit={unit}")["sending"]

    def pictures(self, unit="a"):
        return self.get(f"gallery?unit={unit}")["pictures"]


@contextlib.contextmanager
def unit(*words, port=0, status=0, **how):
    with running("unit", "--json", "--port", port, *words, **how) as process:
        yield Unit(process)
        process.terminate()
        assert process.wait(30) == status, process.stderr.read().decode()


class Page:
    """What a user does, in any of Selenium's browsers."""
    pressed_at = 0

    def part(self, selector):
        return until(lambda: self.find_elements("css selector", selector))[0]

    def texts(self, selector):
        """Of those that can be seen."""
        script = """return [...document.querySelectorAll(arguments[0])].filter((part) => part.checkVisibility())
            .map((part) => part.innerText)"""
        return [text.replace("\xa0", " ") for text in self.execute_script(script, selector)]

    def until(self, condition, what, seconds):
        try:
            return until(condition, seconds)
        except AssertionError:
            pytest.fail(f"no {what}; the page says {self.texts('body')}, and its console {self.console()}")

    def says(self, selector, words, seconds=30):
        return self.until(lambda: [text for text in self.texts(selector) if words in text],
                          f"{words!r} in {selector}", seconds)[-1]

    def console(self):
        return []

    def button(self, words, within="body"):
        """The last that has those words."""
        script = """return [...document.querySelectorAll(`${arguments[1]} button`)]
            .filter((button) => button.textContent == arguments[0] && button.checkVisibility()).pop()"""
        return self.until(lambda: self.execute_script(script, words, within), f"button {words!r}", 60)

    def tap(self, element):
        time.sleep(max(self.pressed_at + DOUBLE_TAP_SECONDS - time.monotonic(), 0))
        self.execute_script("arguments[0].scrollIntoView({block: 'nearest'})", element)
        element.click()
        self.pressed_at = time.monotonic()

    def press(self, words, within="body"):
        self.tap(self.button(words, within))

    def give(self, selector, *names):
        self.part(selector).send_keys("\n".join(str(Path(name).resolve()) for name in names))

    def choose(self, kind, within="body"):
        self.tap(self.part(f"{within} .kind [value='{kind}']"))

    def set(self, within="body", **settings):
        self.press("Settings", within)
        for name, value in settings.items():
            control = self.part(f"{within} [name={name}]")
            if control.tag_name == "select":
                Select(control).select_by_value(value)
            else:
                control.send_keys(Keys.CONTROL, "a", Keys.NULL, Keys.DELETE, value, Keys.TAB)
        self.press("Settings", within)

    def unlock(self, words, within="body"):
        """They are typed after what the last failed try has left."""
        self.press("Unlock", within)
        self.part("#unlock[open] input").send_keys(Keys.END, words, Keys.ENTER)

    def unfold(self, entry):
        """Opens the Details of the last such entry."""
        self.tap(until(lambda: self.find_elements("css selector", f"{entry} summary"))[-1])

    def download(self, words, within="body"):
        before = set(Path("downloads").iterdir())
        self.press(words, within)
        return self.until(lambda: [path for path in set(Path("downloads").iterdir()) - before
                                   if path.suffix != ".crdownload" and path.name[0] != "."], "download", 150)[0]

    def in_view(self, selector):
        return self.execute_script("""const box = arguments[0].getBoundingClientRect();
            return box.height > 0 && box.top >= 0 && box.left >= 0 && box.bottom <= innerHeight + 1
                && box.right <= innerWidth + 1""", self.part(selector))


class Browser(Page, webdriver.Chrome):
    def console(self):
        return self.get_log("browser")

    def be_a_phone(self, width=375, height=667):
        self.execute_cdp_cmd("Emulation.setDeviceMetricsOverride",
                             {"width": width, "height": height, "deviceScaleFactor": 2, "mobile": True})

    def stand_in(self, script):
        """It runs before each page's own scripts."""
        self.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {"source": script})

    def open(self, address=ONE_FILE):
        self.get(address)
        until(lambda: self.find_elements("css selector", ".kind .chosen"))
        return self

    def double_tap(self, words):
        time.sleep(DOUBLE_TAP_SECONDS)
        ActionChains(self).double_click(self.button(words)).perform()
        self.pressed_at = time.monotonic()


def assert_accessible(page):
    page.execute_script((ROOT / "build/axe/axe.min.js").read_text())
    for scheme in ("light", "dark"):
        page.execute_cdp_cmd("Emulation.setEmulatedMedia",
                             {"features": [{"name": "prefers-color-scheme", "value": scheme}]})
        assert page.execute_async_script(AXE) == []


def microphone(name):
    """Gives the flag that plays that sound into the microphone, once."""
    shell(f"sox {name} -b 16 -r 48000 microphone.wav")
    return f"use-file-for-fake-audio-capture={Path('microphone.wav').resolve()}%noloop"


@contextlib.contextmanager
def wired_browser():
    """Gives the environment of a browser whose loudspeaker and microphone are those of line_a."""
    with sound_cards() as (env, _):
        shell("pactl load-module module-remap-source master=b2a.monitor source_name=microphone && "
              "pactl set-default-source microphone && pactl set-default-sink a2b", env=env)
        yield env


def browser(*flags, camera=True, allow=True, fake=True, env=None):
    """With fake=False it has the sound cards of `env`."""
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in ("headless", "disable-gpu", "disable-quic", "no-first-run", "disable-background-networking",
                 "disable-component-update", "disable-sync", "disable-dev-shm-usage", "no-proxy-server",
                 "use-fake-ui-for-media-stream" + ("" if allow else "=deny"), "window-size=1280,900", *flags,
                 *(["use-fake-device-for-media-stream" + ("" if camera else "=device-count=0")] if fake else []),
                 *(["no-sandbox"] if os.geteuid() == 0 else [])):
        options.add_argument("--" + flag)
    page = Browser(service=Service(shutil.which("chromedriver"), env=env), options=options)
    Path("downloads").mkdir(exist_ok=True)
    page.execute_cdp_cmd("Browser.setDownloadBehavior",
                         {"behavior": "allow", "downloadPath": os.path.abspath("downloads")})
    return page


@contextlib.contextmanager
def static_host():
    """Serves the built page from a subfolder, and redirects index.html as many hosts do. Gives its address, the paths
    asked for, and a way to stop."""
    asked = []

    class Handler(http.server.SimpleHTTPRequestHandler):
        def log_message(self, *_):
            asked.append(self.path)

        def do_GET(self):
            if not self.path.endswith("/index.html"):
                return super().do_GET()
            self.send_response(308)
            self.send_header("Location", "./")
            self.end_headers()

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(Handler, directory=BUILD)) as server:
        def stop():
            server.shutdown()
            server.server_close()

        threading.Thread(target=server.serve_forever).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/web/", asked, stop
        finally:
            server.shutdown()
