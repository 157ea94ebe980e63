"""Running units, and a real browser to work them with."""
import contextlib
import http.client
import json
import os
import shutil

from selenium import webdriver
from selenium.webdriver.chrome.service import Service

from kit import running, until


class Unit:
    def __init__(self, process):
        self.process = process
        line = process.stdout.readline()
        assert line, process.stderr.read()
        self.url = json.loads(line)["url"]
        self.port = int(self.url.strip("/").split(":")[2])

    def ask(self, method, path, body=None, **headers):
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)) as connection:
            connection.request(method, path, body, {key.replace("_", "-"): text for key, text in headers.items()})
            response = connection.getresponse()
            return response.status, response.read()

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
        return until(lambda: words in self.part(selector).text.replace("\xa0", " "), seconds)


def browser(camera=True):
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in ("headless", "disable-gpu", "disable-quic", "no-first-run", "disable-background-networking",
                 "disable-component-update", "disable-sync", "disable-dev-shm-usage", "no-proxy-server",
                 "use-fake-ui-for-media-stream", "window-size=1280,900",
                 "use-fake-device-for-media-stream" + ("" if camera else "=device-count=0"),
                 *(["no-sandbox"] if os.geteuid() == 0 else [])):
        options.add_argument("--" + flag)
    return Browser(service=Service(shutil.which("chromedriver")), options=options)
