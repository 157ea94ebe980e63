"""The sentry: its rules, and what it does on an alarm."""
import contextlib
import json
import os
import select
import threading
from pathlib import Path

import gammu
import numpy as np
import pytest
from PIL import Image

from kit import SHIMMED, levels, null_modem, refusal, reports, run, running, scene

ROOM = np.array(scene(160, 120).convert("L"), float)
Y, X = np.mgrid[:120, :160]
NUMBER = "+447700900123"  # from the range that is kept for fiction


def film(frame_at, count=150, noise=6):
    rng = np.random.default_rng(1)
    Path("in.y4m").write_bytes(b"YUV4MPEG2 W160 H120 F25:1 Cmono XCOLORRANGE=FULL\n" + b"".join(
        b"FRAME\n" + (frame_at(n) + rng.normal(0, noise, X.shape)).clip(0, 255).astype(np.uint8).tobytes()
        for n in range(count)))
    return "in.y4m"


def walker(n, speed=2, shade=30):
    return np.where((abs(X - speed * (n - 50) + 12) < 12) & (Y > 40), shade, ROOM)


def alarms(*words):
    return [event["frame"] for event in reports("watch", *words)]


@pytest.mark.parametrize("light", [
    lambda n: ROOM, lambda n: ROOM * (1 + 0.3 * np.sin(2.2 * n)), lambda n: ROOM * (1 - n / 170),
    lambda n: ROOM * (1 + 0.2 * np.sin(Y / 5 + n)), lambda n: ROOM * (1.9 if n > 60 else 1),
    lambda n: ROOM + 80 * (n > 60), lambda n: ROOM * (0.03 if 40 < n < 100 else 1),
    lambda n: ROOM * (1 + (n > 60) * X / 200), lambda n: ROOM[::-1] if n == 70 else ROOM])
def test_light_is_no_alarm(light):
    assert alarms(film(light)) == []


@pytest.mark.parametrize("frame_at, latest", [
    (walker, 62), (lambda n: walker(n, 0.4, 230), 95), (lambda n: walker(n, 8), 56),
    (lambda n: walker(n) * 0.4 * (1 + 0.3 * np.sin(2.2 * n)), 66)])
def test_a_person_is(frame_at, latest):
    event = reports("watch", film(frame_at), "-o", "seen/", "--size", "160x120")[0]
    assert 50 < event["frame"] <= latest
    assert abs(np.array(Image.open(event["file"])) - frame_at(event["frame"])).mean() < 6


def test_the_original_rule_to_the_pixel():
    def flashes(rows, step):
        Path("in.y4m").write_bytes(b"YUV4MPEG2 W64 H256 F25:1 Cmono XCOLORRANGE=FULL\n" + b"".join(
            b"FRAME\n" + bytes([100 + step * (n // 10 % 2)] * 64 * rows + [100] * 64 * (256 - rows))
            for n in range(99)))
        return "in.y4m", "--rule", "original"
    assert alarms(*flashes(64, 64)) == [10, 60] and alarms(*flashes(63, 64)) == alarms(*flashes(64, 63)) == []
    assert alarms(*flashes(30, 20), "--threshold", 20, "--area", 10, "--hold", 1) == [10, 40, 70]


def test_composite_from_a_pipe():
    video = b""
    for n in (0, 70):
        Image.fromarray(walker(n).astype(np.uint8)).save("view.png")
        video += run("monitor", "view.png", "--rate", 4000000, "--frames", 10, "-o", "-").stdout
    event, = reports("watch", "-", "--rate", 4000000, input=video)
    assert 0.4 <= event["seconds"] < 0.5
    assert "needs video" in refusal("watch", "view.png")


@pytest.mark.realtime
@pytest.mark.threads
def test_the_picture_goes_down_the_line_and_to_a_program():
    with null_modem() as (a, b, _), running("receive", "--serial", b, "--baud", 115200, "--count", 1, "--json",
                                            env=SHIMMED) as far:
        far.stderr.readline()
        done = run("watch", film(walker, 90), "--serial", a, "--baud", 115200, "--mode", "phone", "--exec", "echo",
                   "--json", env=SHIMMED)
        saved = json.loads(done.stdout)["file"]
        assert saved.encode() in done.stderr
        assert (levels(json.loads(far.stdout.readline())["file"]) == levels(saved)).all()


@contextlib.contextmanager
def modem(*results, sim=b"+CPIN: READY\r\n\r\nOK"):
    """Echoes and chatters. Gives its port and the PDUs that it was handed; each gets the next of the results."""
    ours, theirs = os.openpty()
    taken, over = [], threading.Event()

    def serve():
        line, length = b"", None
        while not over.is_set():
            if not select.select([ours], [], [], 0.05)[0]:
                continue
            os.write(ours, byte := os.read(ours, 1))
            line += byte
            if line in (b"AT+CPIN?\r", b"AT+CMEE=1\r"):
                os.write(ours, b"\r\n%s\r\n" % (sim if b"PIN" in line else b"OK"))
            elif line == b"AT+CMGF=0\r":
                os.write(ours, b'\r\nRING\r\n\r\n+CMT: "x"\r\nERROR\r\n\r\nOK\r\n')
            elif line.startswith(b"AT+CMGS=") and byte == b"\r":
                length = int(line[8:])
                os.write(ours, b'\r\n+CMTI: "SM",1\r\n\r\n> ')
            elif byte == b"\x1a" and len(line) == 2 * length + 3:
                taken.append(line[:-1].decode())
                os.write(ours, results[len(taken) - 1])
            line = b"" if byte in b"\r\x1a\x1b" else line
    thread = threading.Thread(target=serve)
    thread.start()
    try:
        yield os.ttyname(theirs), taken
    finally:
        over.set()
        thread.join()
        os.close(ours)
        os.close(theirs)


SENT, REFUSED = b"\r\n+CMGS: 7\r\n\r\nOK\r\n", b"\r\n+CMS ERROR: 331\r\n"


def text(port, *words):
    return run("watch", film(walker), "--sms", NUMBER, "--modem", port, *words, env=SHIMMED)


@pytest.mark.parametrize("words", ["hellohello", "1234567", "@ £5 {€} ÄñΩ", "มีคนอยู่ที่ประตู", "x" * 160])
def test_gammu_reads_the_message_and_the_rate_is_limited(words):
    with modem(SENT) as (port, taken):
        assert text(port, "--sms-text", words).stdout.count(b"alarm at") > 1
    message, = [gammu.DecodePDU(bytes.fromhex(pdu)) for pdu in taken]
    assert (message["Number"], message["Text"].rstrip("\0")) == (NUMBER, words)  # it pads for each escape
    assert words != "hellohello" or taken[0].endswith("0AE8329BFD4697D9EC37")


@pytest.mark.realtime
@pytest.mark.threads
def test_retries_are_bounded_and_failure_is_told():
    with modem(REFUSED, b"", SENT) as (port, taken):
        assert b"went to" in text(port, "--sms-timeout", 1).stderr and len(taken) == 3
    with modem(*[REFUSED] * 9) as (port, taken):
        assert b"+CMS ERROR: 331; the text message was not sent" in text(port, "--sms-retry", 2.9).stderr
        assert len(taken) == 4, "two tries for the first alarm, and two for those that came meanwhile"
    assert "too long" in refusal("watch", "x", "--sms", NUMBER, "--modem", "x", "--sms-text", "ก" * 71, status=2)
    assert "number" in refusal("watch", "x", "--sms", "12\rATD", "--modem", "x", status=2)
    assert "/dev/absent" in refusal("watch", "in.y4m", "--sms", NUMBER, "--modem", "/dev/absent")


@pytest.mark.realtime
def test_an_alarm_outlasts_a_network_that_is_away():
    with modem(*[REFUSED] * 4, SENT) as (port, taken):
        said = text(port).stderr
    assert said.count(b"will be tried again") == said.count(b"went to") == 1 and len(taken) == 5


@pytest.mark.parametrize("sim, cause", [(b"+CME ERROR: 10", "no SIM"), (b"+CPIN: SIM PIN\r\n\r\nOK", "(SIM PIN)")])
def test_the_sim_is_checked_at_the_start(sim, cause):
    with modem(sim=sim) as (port, _):
        assert cause in refusal("watch", film(walker), "--sms", NUMBER, "--modem", port, env=SHIMMED)
