"""The key is released on every way out. The shim logs what happens to RTS and DTR."""
import configparser
import contextlib
import json
import os
import signal
import socket
import termios
import time
from datetime import datetime
from pathlib import Path

import numpy as np
import pytest

from kit import (ROOT, SHIMMED, free_port, null_modem, read_sound, refusal, reports, run, running, scene, shell,
                 sound_cards, unload_card, until)
from unit_kit import unit

pytestmark = pytest.mark.realtime


@contextlib.contextmanager
def radio():
    with sound_cards() as (env, _), null_modem() as (port, _, _):
        yield dict(env, LD_PRELOAD=SHIMMED["LD_PRELOAD"],
                   PTYSHIM_LOG=os.path.abspath("lines")), port, lambda: unload_card("a2b", env)


def keyings(line):
    """When the transmitter went on and off, but for the moment in which Linux opens the port."""
    changes = []
    for name, high, at in map(str.split, Path("lines").read_text().splitlines() if os.path.exists("lines") else []):
        if name == line[-3:] and ((high == "1") != (line[0] == "-")) != len(changes) % 2:
            changes.append(float(at))
            if line[0] != "-" and high == "0" and changes[-1] - changes[-2] < 0.25:
                del changes[-2:]
    return [at for at in changes if at < time.monotonic() - 0.25 or len(changes) % 2 == 0 or at != changes[-1]]


@pytest.mark.parametrize("line", ["rts", "-dtr"])
def test_lead_and_tail_and_closing(line):
    with radio() as (env, port, _):
        shell(f"stty -F {port} crtscts {'-hupcl' if line == 'rts' else 'hupcl'}")
        words = run("send", "testcard", "--mode", "cable", "--device", "line_a", "--ptt", f"{port}:{line}",
                    "--ptt-lead", 1, "--ptt-tail", 0.5, env=env).stderr.decode()
        on, off = keyings(line)
        assert off - on >= 1.45 + float(words.split(", ")[1][:-2])
        with open(os.open(port, os.O_RDONLY | os.O_NOCTTY)) as file:
            assert termios.tcgetattr(file)[2] & (termios.HUPCL | termios.CRTSCTS) == termios.HUPCL * (line == "rts")


@pytest.mark.parametrize("line", ["dtr", "-rts"])
def test_every_way_out(line):
    with radio() as (env, port, unplug):
        ways = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGKILL, signal.SIGSTOP, None)
        for count, way in enumerate(ways):
            with running("send", "testcard", "--device", "line_a", "--ptt", f"{port}:{line}", env=env,
                         preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL)) as sender:  # undoes nohup
                until(lambda: len(keyings(line)) == 2 * count + 1)
                time.sleep(0.5)
                sender.send_signal(way) if way else unplug()
                until(lambda: len(keyings(line)) == 2 * count + 2, 10)
                assert way or sender.wait(20) == 1
                sender.kill()


def test_a_port_that_fails_once_is_still_released():
    with radio() as (env, port, _), running("send", "testcard", "--device", "line_a", "--ptt", port + ":-rts",
                                            env=env) as sender:
        until(lambda: keyings("-rts"))
        Path("fail-once").touch()
        assert sender.wait(20) == 1 and len(keyings("-rts")) == 2


def test_an_error_before_the_sound_never_keys():
    with radio() as (env, port, _):
        refusal("send", "testcard", "--device", "nonesuch", "--ptt", port + ":-rts", env=env)
        assert Path("lines").read_text() and not keyings("-rts")
    assert "PORT:rts" in refusal("send", "testcard", "--ptt", "/dev/x:cts", status=2)
    assert "sound card" in refusal("send", "testcard", "--ptt", "/dev/x:rts", "-o", "a.wav", status=2)


def test_the_unit_keys_only_while_it_sends():
    with radio() as (env, port, _):
        with unit("--device", "line_a", "--ptt", port + ":rts", "--mode", "cable", env=env) as u:
            u.ready().post("send")
            assert u.outcome()["state"] == "sent" and len(keyings("rts")) == 2
            u.post("settings?mode=martin1")
            for count in (3, 5):
                u.post("send")
                until(lambda: len(keyings("rts")) == count)
                if count == 3:
                    assert u.post("cancel")["sending"]["state"] == "cancelled" and len(keyings("rts")) == 4
        assert len(keyings("rts")) == 6


def line_is_high():
    return [line for line in Path("lines").read_text().splitlines() if line.startswith("rts")][-1].split()[1] == "1"


def test_an_idle_key_is_held_set_again_and_found_after_replugging():
    with sound_cards() as (env, _), contextlib.ExitStack() as adapter:
        env = dict(env, LD_PRELOAD=SHIMMED["LD_PRELOAD"], PTYSHIM_LOG=os.path.abspath("lines"))
        port, _, _ = adapter.enter_context(null_modem())
        with unit("--device", "line_a", "--ptt", "a:rts", "--mode", "cable", env=env) as u:
            u.ready()
            assert "another program holds it" in refusal("send", "testcard", "--ptt", "a:dtr", env=env)
            if os.geteuid() == 0:  # whom nothing keeps out
                shell(f"stty -F {port}", env=env)
                assert Path("lines").read_text().count("rts 1") == 3
            until(lambda: not line_is_high(), 2)
            adapter.close()
            opened = Path("lines").read_text().count("rts 1")
            adapter.enter_context(null_modem())
            until(lambda: Path("lines").read_text().count("rts 1") > opened and not line_is_high(), 5)
            u.post("send")
            assert u.outcome()["state"] == "sent" and len(keyings("rts")) == 2


@contextlib.contextmanager
def dummy_radio(*words):
    """Hamlib's own. Gives its address, a way to put a question to it, and its process."""
    port = free_port()

    def ask(question="t"):
        with contextlib.suppress(ConnectionError), socket.create_connection(("127.0.0.1", port)) as rig:
            rig.sendall(f"{question}{' currVFO' if words else ''}\n".encode())
            return rig.recv(32).strip().decode()

    with running("-m", 1, "-P", "RIG", "-T", "127.0.0.1", "-t", port, *words, program="rigctld") as process:
        until(lambda: ask() == "0")
        yield f"localhost:{port}", ask, process


@pytest.mark.parametrize("words", [[], ["--vfo"]])
def test_keying_through_rigctld(words):
    assert "rigctld at localhost" in refusal("send", "testcard", "--ptt",
                                             f"rigctld:localhost:{free_port()}")
    with sound_cards() as (env, _), dummy_radio(*words) as (address, ask, _):
        for death in (None, signal.SIGKILL):
            with running("send", "testcard", "--mode", "cable", "--ptt", f"rigctld:{address}", "--device", "line_a",
                         env=env) as sender:
                until(lambda: ask() == "1")
                death and sender.send_signal(death)
                assert sender.wait(20) == -(death or 0)
                until(lambda: ask() == "0", 3)


def test_the_data_input_is_asked_for_and_a_plain_radio_still_keys():
    tap = free_port()
    with sound_cards() as (env, _), dummy_radio() as (address, ask, _), \
            running("-d", "-d", "-r", "asked", f"tcp-listen:{tap},bind=127.0.0.1,fork", f"tcp4:{address}",
                    program="socat") as socat:
        assert any(b"listening" in line for line in socat.stderr)
        with running("send", "testcard", "--mode", "cable", "--ptt", f"rigctld-data:localhost:{tap}", "--device",
                     "line_a", env=env) as sender:
            until(lambda: ask() == "1")
            assert sender.wait(20) == 0
    assert [line for line in Path("asked").read_text().splitlines() if line[0] == "T"][-2:] == ["T 3", "T 0"]


def test_a_release_that_fails_is_told_of_loudly():
    with sound_cards() as (env, _), dummy_radio() as (address, ask, rigctld), \
            running("send", "testcard", "--ptt", f"rigctld:{address}", "--device", "line_a", env=env) as sender:
        until(lambda: ask() == "1")
        rigctld.kill()
        assert sender.wait(40) == 1 and b"THE TRANSMITTER MAY STILL BE ON" in sender.stderr.read()


def test_a_kill_by_name_spares_the_guard():
    with sound_cards() as (env, _), dummy_radio() as (address, ask, _), \
            running("send", "testcard", "--ptt", f"rigctld:{address}", "--device", "line_a", env=env,
                    start_new_session=True) as sender:
        until(lambda: ask() == "1")
        assert shell(f"pgrep -l -P {sender.pid}").split()[1] == b"ptt-guard"
        shell(f"pkill -KILL -P {sender.pid} stillphone; kill -KILL {sender.pid}")
        until(lambda: ask() == "0", 3)


@pytest.mark.parametrize("end", [signal.SIGKILL, signal.SIGTERM])
def test_the_service_lets_the_guard_release_the_key(end):
    """This does as systemd.kill(5) says, after a crash and on a stop. The guard is paused, as if slow to be run."""
    service = configparser.ConfigParser(strict=False, interpolation=None)
    service.read(ROOT / "tools/stillphone.service")
    to_the_rest = {"control-group": signal.SIGTERM, "mixed": signal.SIGKILL}[service["Service"]["KillMode"]]
    with sound_cards() as (env, _), dummy_radio() as (address, ask, _), \
            running("send", "testcard", "--ptt", f"rigctld:{address}", "--device", "line_a", env=env) as sender:
        until(lambda: ask() == "1")
        guard = int(shell(f"pgrep -P {sender.pid} ptt-guard"))
        os.kill(guard, signal.SIGSTOP)
        sender.send_signal(end)
        os.kill(guard, to_the_rest)
        os.kill(guard, signal.SIGCONT)
        until(lambda: ask() == "0", 10)


def test_a_report_has_its_time_and_the_radios_frequency():
    run("send", "testcard", "--mode", "cable", "-o", "call.wav")
    with sound_cards() as (env, _), dummy_radio() as (address, ask, _), \
            running("receive", "--device", "line_b", "--rigctld", address, "-o", "got.png", "--json", env=env) as far:
        ask("F 14230000")
        time.sleep(2)
        run("send", "testcard", "--mode", "cable", "--device", "line_a", env=env)
        report = json.loads(far.stdout.readline())
    assert report["frequency_hz"] == 14230000 and report["time"].endswith("Z")
    assert abs(datetime.fromisoformat(report["time"]).timestamp() - time.time()) < 60
    assert report["time"].encode() in Path("got.png").read_bytes() and b"14230000" in Path("got.png").read_bytes()


def test_the_pin_of_a_cm108():
    """The chip keeps its pin as it was last told, whatever becomes of the program."""
    def pin():
        report = Path("hidraw").read_bytes()[-5:]
        return {b"\0\0\4\4\0": "high", b"\0\0\0\4\0": "low"}.get(report)

    Path("hidraw").touch()
    assert "hidraw" in refusal("send", "testcard", "--ptt", "./hidraw:gpio3") and not pin()
    with radio() as (env, _, _):
        for death in (None, signal.SIGKILL):
            Path("hidraw").write_bytes(b"")
            with running("send", "testcard", "--mode", "cable", "--ptt", "./hidraw:gpio3", "--device", "line_a",
                         env=dict(env, PTYSHIM_HIDRAW="1")) as sender:
                until(lambda: pin() == "high")
                death and sender.send_signal(death)
                assert sender.wait(20) == -(death or 0)
                until(lambda: pin() == "low", 3)
                time.sleep(0.5)


def test_the_aioc_has_rts_low_while_dtr_is_high():
    with radio() as (env, port, _), running("send", "testcard", "--device", "line_a", "--ptt", port + ":dtr", env=env):
        until(lambda: len(keyings("dtr")) == 1)
        assert not line_is_high()
    high = {}
    for name, level, _ in map(str.split, Path("lines").read_text().splitlines()[:4]):  # as the port is opened
        high[name] = level == "1"
        assert len(high) == 1 or not (high["dtr"] and not high["rts"])


def test_a_long_sending_goes_in_overs():
    scene(256, 256).save("big.png")
    with radio() as (env, port, _), running("receive", "--device", "line_b", "--json", env=env) as far:
        run("send", "big.png", "--mode", "any", "--seconds", 14, "--over", 6, "--device", "line_a",
            "--ptt", port + ":rts", env=env)
        times = keyings("rts")
        assert len(times) >= 6 and max(np.diff(times)[::2]) < 6.2 and min(np.diff(times)[1::2]) > 2.9
        assert json.loads(far.stdout.readline())["verified"]


def test_a_beacon_rests_and_waits_for_a_clear_channel():
    with radio() as (env, port, _), running("send", "testcard", "--mode", "cable", "--every", 8, "--count", 2,
                                            "--device", "line_a", "--ptt", port + ":rts", env=env) as beacon:
        until(lambda: len(keyings("rts")) == 2)
        run("send", "testcard", "--mode", "robot12bw", "--device", "line_b", env=env)
        assert len(keyings("rts")) == 2
        assert beacon.wait(20) == 0 and len(keyings("rts")) == 4


@pytest.mark.parametrize("words", [[], ["--listen-only"]])
def test_a_unit_answers_by_transmitting_unless_it_only_listens(words):
    with radio() as (env, port, _), unit("--device", "line_a", "--ptt", port + ":rts", *words, env=env) as u, \
            unit("--device", "line_b", "-o", "far", "--mode", "auto", env=env) as far:
        u.ready()
        far.ready().post("send")
        until(u.pictures, 90)
        assert words or far.outcome()["state"] == "delivered"
        assert bool(keyings("rts")) != bool(words)
        u.process.terminate()
        assert (b"will transmit by itself" in u.process.stderr.read()) != bool(words)


@pytest.mark.parametrize("is_stopped", [False, True])
def test_a_frozen_sound_server(is_stopped):
    with radio() as (env, port, _), running("send", "testcard", "--device", "line_a", "--ptt", port + ":rts",
                                            env=env) as sender:
        until(lambda: keyings("rts"))
        server = int(shell(f"pgrep -f '^pulseaudio .*{env['PULSE_SERVER'][5:]}'"))
        os.kill(server, signal.SIGSTOP)
        try:
            is_stopped and sender.terminate()
            assert sender.wait(10) != 0 and len(keyings("rts")) == 2
            assert is_stopped or b"line_a" in sender.stderr.read().splitlines()[-1]
        finally:
            os.kill(server, signal.SIGCONT)


@pytest.mark.parametrize("mode", ["classic", "phone", "robot8bw"])
def test_a_leader_tone(mode):
    run("send", "testcard", "--mode", mode, "--vox", 1, "-o", "call.wav")
    assert np.argmax(abs(np.fft.rfft(read_sound("call.wav")[:8000]))) == 1900
    assert reports("receive", "call.wav")[0]["complete"]
