"""Chromium and Firefox behind one small interface, on local files and with the network off."""

import base64
import itertools
import json
import os
import re
import shutil
import subprocess
import time
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright
from websockets.sync.client import connect

HEIGHT = 768
CHROMIUM_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
FIREFOX_PREFERENCES = {
    "network.dns.disabled": True,
    "network.trr.mode": 5,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "app.normandy.enabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "dom.push.connection.enabled": False,
    "dom.ipc.processPrelaunch.enabled": False,
    "layout.css.prefers-color-scheme.content-override": 0,  # dark
}
WEBDRIVER_KEYS = {
    "Tab": "\ue004",
    "Enter": "\ue006",
    "Shift": "\ue008",
    "PageUp": "\ue00e",
    "End": "\ue010",
    "Home": "\ue011",
    "ArrowRight": "\ue014",
    "ArrowDown": "\ue015",
}


def program(variable, *names):
    # A browser that was named must be there: that is how .ci/run rules out a skip.
    path = os.environ.get(variable) or next(filter(None, map(shutil.which, names)), None)
    if path is None:
        pytest.skip(f"this test needs {names[0]} on PATH, or its path in {variable}")
    return shutil.which(path) or path


@contextmanager
def chromium():
    path = program("CHROMIUM", "chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS)


class ChromiumTab:
    """Like Firefox's, it prefers a dark theme."""

    def __init__(self, browser):
        self.page = browser.new_context(offline=True, color_scheme="dark").new_page()
        self.errors = []
        self.page.on("pageerror", lambda error: self.errors.append(error.stack))

    def open(self, report, width=1366):
        self.page.set_viewport_size({"width": width, "height": HEIGHT})
        self.page.goto(report.as_uri())

    def value(self, expression):
        return self.page.evaluate(expression)

    def press(self, *chords):
        for chord in chords:
            self.page.keyboard.press(chord)

    def drag(self, start, end, pointer="mouse"):
        if pointer == "mouse":
            self.page.mouse.move(*start)
            self.page.mouse.down()
            self.page.mouse.move(*end, steps=2)
            self.page.mouse.up()
            return
        session = self.page.context.new_cdp_session(self.page)
        middle = [(a + b) / 2 for a, b in zip(start, end, strict=True)]
        for kind, points in (("Start", [start]), ("Move", [middle]), ("Move", [end]), ("End", [])):
            touches = [{"x": x, "y": y} for x, y in points]
            session.send(
                "Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": touches}
            )

    def pdf(self):
        return self.page.pdf(format="A4")


@contextmanager
def firefox(profile):
    path = program("FIREFOX", "firefox-esr", "firefox")
    lines = (
        f"user_pref({json.dumps(k)}, {json.dumps(v)});" for k, v in FIREFOX_PREFERENCES.items()
    )
    (profile / "user.js").write_text("\n".join(lines))
    log = profile / "log.txt"
    command = [path, "--headless", "--no-remote", "--profile", profile, "--remote-debugging-port=0"]
    with (
        log.open("w") as output,
        subprocess.Popen(command, stdout=output, stderr=output) as process,
    ):
        try:
            deadline = time.monotonic() + 120
            while not (found := re.search(r"listening on (ws://\S+)\s", log.read_text())):
                assert process.poll() is None, log.read_text()
                assert time.monotonic() < deadline, log.read_text()
                time.sleep(0.1)
            address = f"{found[1]}/session"
            with connect(address, max_size=None, proxy=None, open_timeout=60) as socket:
                yield FirefoxTab(socket)
        finally:
            process.terminate()


class FirefoxTab:
    """Stock Firefox, by WebDriver BiDi."""

    def __init__(self, socket):
        self.socket = socket
        self.numbers = itertools.count()
        self.errors = []
        self.call("session.new", capabilities={})
        self.call("session.subscribe", events=["log.entryAdded"])
        self.context = self.call("browsingContext.create", type="tab")["context"]

    def call(self, method, **parameters):
        number = next(self.numbers)
        self.socket.send(json.dumps({"id": number, "method": method, "params": parameters}))
        while (reply := json.loads(self.socket.recv(timeout=120))).get("id") != number:
            if reply["params"]["level"] == "error":
                self.errors.append(reply["params"]["text"])
        assert reply["type"] == "success", reply
        return reply["result"]

    def here(self, method, **parameters):
        return self.call(method, context=self.context, **parameters)

    def open(self, report, width=1366):
        self.here("browsingContext.setViewport", viewport={"width": width, "height": HEIGHT})
        self.here("browsingContext.navigate", url=report.as_uri(), wait="complete")

    def value(self, expression):
        reply = self.call(
            "script.evaluate",
            expression=f"JSON.stringify(({expression}) ?? null)",
            target={"context": self.context},
            awaitPromise=False,
        )
        assert reply["type"] == "success", reply
        return json.loads(reply["result"]["value"])

    def press(self, *chords):
        actions = []
        for chord in chords:
            keys = [WEBDRIVER_KEYS.get(key, key) for key in re.split(r"\b\+", chord)]
            actions += [{"type": "keyDown", "value": key} for key in keys]
            actions += [{"type": "keyUp", "value": key} for key in reversed(keys)]
        self.here("input.performActions", actions=[{"type": "key", "id": "k", "actions": actions}])

    def drag(self, start, end, pointer="mouse"):
        first, last = ({"type": "pointerMove", "x": int(x), "y": int(y)} for x, y in (start, end))
        down, up = ({"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp"))
        source = {"type": "pointer", "id": pointer, "parameters": {"pointerType": pointer}}
        self.here("input.performActions", actions=[source | {"actions": [first, down, last, up]}])

    def pdf(self):
        printed = self.here("browsingContext.print", page={"width": 21, "height": 29.7})
        return base64.b64decode(printed["data"])
