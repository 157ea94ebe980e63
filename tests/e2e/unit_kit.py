"""Running units, and a real browser to work them with."""
import contextlib
import functools
import http.client
import http.server
import json
import os
import shutil
import threading
from pathlib import Path

import pytest
from selenium import webdriver
from selenium.webdriver.chrome.service import Service

from kit import BUILD, running, until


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


class Browser(webdriver.Chrome):
    def part(self, selector):
        return until(lambda: self.find_elements("css selector", selector))[0]

    def says(self, selector, words, seconds=30):
        script = "const p = document.querySelector(arguments[0]); return p?.checkVisibility() ? p.innerText : ''"
        try:
            return until(lambda: words in self.execute_script(script, selector).replace("\xa0", " "), seconds)
        except AssertionError:
            pytest.fail(f"no {words!r} in {selector}; the page says {self.execute_script(script, 'body')!r}, "
                        f"and its console {self.get_log('browser')}")

    def press(self, words):
        until(lambda: [button for button in self.find_elements("css selector", "button")
                       if button.get_property("textContent") == words and button.is_displayed()])[0].click()

    def give(self, selector, name):
        self.part(selector).send_keys(str(Path(name).resolve()))

    def download(self, words):
        before = set(Path("downloads").iterdir())
        self.press(words)
        return until(lambda: [path for path in set(Path("downloads").iterdir()) - before
                              if path.suffix in (".png", ".wav")], 60)[0]

    def be_a_phone(self):
        self.execute_cdp_cmd("Emulation.setDeviceMetricsOverride",
                             {"width": 375, "height": 667, "deviceScaleFactor": 2, "mobile": True})

    def in_view(self, selector):
        return self.execute_script("""const box = arguments[0].getBoundingClientRect();
            return box.height > 0 && box.top >= 0 && box.bottom <= 667 && box.right <= 375""", self.part(selector))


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
    """Serves the built page from a subfolder. Gives its address, the paths asked for, and a way to stop."""
    asked = []

    class Handler(http.server.SimpleHTTPRequestHandler):
        def log_message(self, *_):
            asked.append(self.path)

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(Handler, directory=BUILD)) as server:
        def stop():
            server.shutdown()
            server.server_close()

        threading.Thread(target=server.serve_forever).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/web/", asked, stop
        finally:
            server.shutdown()
