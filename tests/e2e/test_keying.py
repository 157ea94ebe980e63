"""The key is released on every way out. The shim logs what happens to RTS and DTR."""
import contextlib
import os
import signal
import socket
import termios
import time
from pathlib import Path

import numpy as np
import pytest

from kit import (SHIMMED, free_port, null_modem, read_sound, refusal, reports, run, running, shell, sound_cards,
                 unload_card, until)
from unit_kit import unit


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


@pytest.mark.parametrize("words", [[], ["--vfo"]])
def test_keying_through_rigctld(words):
    port = free_port(socket.SOCK_STREAM)
    ptt = f"rigctld:localhost:{port}"

    def keyed():
        with contextlib.suppress(ConnectionError), socket.create_connection(("127.0.0.1", port)) as rig:
            rig.sendall(b"t currVFO\n" if words else b"t\n")
            return rig.recv(16).strip()

    assert "rigctld at localhost" in refusal("send", "testcard", "--ptt", ptt)
    with sound_cards() as (env, _), running("-m", 1, "-P", "RIG", "-T", "127.0.0.1", "-t", port, *words,
                                            program="rigctld"):
        until(lambda: keyed() == b"0")
        for way in (None, signal.SIGKILL):
            with running("send", "testcard", "--mode", "cable", "--ptt", ptt, "--device", "line_a", env=env) as sender:
                until(lambda: keyed() == b"1")
                way and sender.send_signal(way)
                assert sender.wait(20) == -(way or 0)
                until(lambda: keyed() == b"0", 3)


@pytest.mark.parametrize("mode", ["classic", "phone", "robot8bw"])
def test_a_leader_tone(mode):
    run("send", "testcard", "--mode", mode, "--vox", 1, "-o", "call.wav")
    assert np.argmax(abs(np.fft.rfft(read_sound("call.wav")[:8000]))) == 1900
    assert reports("receive", "call.wav")[0]["complete"]
