"""Real processes on the real PortAudio and libserialport, with virtual cards and pseudo-terminals."""
import json
import os
import signal
import time

import pytest

from kit import (SHIMMED, classic_picture, levels, null_modem, refusal, reports, run, running, sound_cards, unload_card,
                 until)
from unit_kit import unit

pytestmark = pytest.mark.realtime


def listening(process):
    assert b"listening" in process.stderr.readline()


def test_classic_between_two_cards():
    want = classic_picture()
    with sound_cards() as (env, _), running("receive", "--device", "line_b", "-o", "got.pgm", env=env) as far:
        listening(far)
        assert refusal("send", "sent.pgm", "--device", "e_a", status=0, env=env).count("\n") == 1
        assert far.wait(20) == 0
    assert (levels("got.pgm") == want).all()


def test_choosing_a_card():
    with sound_cards() as (env, _):
        cards = {card["name"]: card for card in reports("devices", env=env) if card["kind"] == "card"}
        assert cards["line_a"]["outputs"] and cards["line_b"]["inputs"]
        number = cards["line_b"]["number"]
        assert "line_b" in refusal("receive", "--device", number, "--timeout", 0.3, status=3, env=env)
        assert "several" in refusal("receive", "--device", "line", env=env)
        assert "nonesuch: no such sound card" in refusal("send", "testcard", "--device", "nonesuch", env=env)


def test_ctrl_c_saves_what_has_arrived_and_a_lost_card_is_an_error():
    want = classic_picture()
    with sound_cards() as (env, unplug), running("receive", "--device", "line_b", "-o", "got.pgm", env=env) as far:
        listening(far)
        with running("send", "sent.pgm", "--device", "line_a", env=env) as near:
            near.stderr.readline()
            time.sleep(6)
            far.send_signal(signal.SIGINT)
            assert far.wait(20) == 4 and (levels("got.pgm")[:3] == want[:3]).all()
            unplug()
            assert near.wait(20) == 1 and b"line_a: the sound card has stopped" in near.stderr.read()


def test_serial_between_two_processes():
    first, second = classic_picture(), classic_picture("second.pgm", 2)
    with null_modem() as (_, b, _), running("receive", "--serial", b, "--baud", 115200, "--count", 2, "--json",
                                            env=SHIMMED) as far:
        listening(far)
        run("send", "sent.pgm", "second.pgm", "--serial", "a", "--baud", 115200, env=SHIMMED)
        assert far.wait(20) == 0
        found = [levels(json.loads(line)["file"]) for line in far.stdout]
    assert (found[0] == first).all() and (found[1] == second).all()


def test_a_pause_starts_a_serial_picture_and_a_lost_port_is_an_error():
    want = classic_picture()
    with null_modem() as (a, b, socat), running("receive", "--serial", b, "--json", env=SHIMMED) as far:
        listening(far)
        with open(os.open(a, os.O_WRONLY | os.O_NOCTTY), "wb") as wire:
            for part, complete in ((want[:40], False), (want, True)):
                wire.write(part.tobytes())
                wire.flush()
                report = json.loads(far.stdout.readline())
                assert report["complete"] == complete and (levels(report["file"])[:len(part)] == part).all()
        socat.terminate()
        assert far.wait(20) == 1 and b.encode() in far.stderr.read()


def test_serial_refusals():
    assert "/dev/absent: No such file" in refusal("send", "testcard", "--serial", "/dev/absent")
    assert "/dev/null: not a serial port" in refusal("receive", "--serial", "/dev/null")


def test_a_card_that_is_pulled_out_is_not_replaced_by_another():
    with sound_cards() as (env, _):
        number, = (card["number"] for card in reports("devices", env=env) if card["name"] == "line_a")
        with unit("--device", number, env=env) as u, running("receive", "--device", "line_b", env=env) as far:
            listening(far)
            u.ready()
            time.sleep(0.5)
            unload_card("a2b", env)
            assert far.wait(3) == 1 and b"unplugged" in far.stderr.read()
            until(lambda: "line_a" in (trouble := u.get("state")["line"]["trouble"] or "")
                  and "unplugged" not in trouble)


def test_an_adapter_with_no_6_bit_characters():
    want, ftdi = classic_picture(), dict(SHIMMED, PTYSHIM_FTDI="1")
    with null_modem() as (a, b, _):
        with running("receive", "--serial", b, "--baud", 115200, "--data-bits", 8, "-o", "got.pgm", env=ftdi) as far:
            listening(far)
            assert "no 6-bit characters" in refusal("send", "sent.pgm", "--serial", a, "--baud", 115200, status=0,
                                                    env=ftdi)
            assert far.wait(20) == 0 and (levels("got.pgm") == want).all()
        with open(os.open(b, os.O_RDONLY | os.O_NOCTTY), "rb") as wire, running(
                "send", "sent.pgm", "--serial", a, "--baud", 115200, env=ftdi):
            start = until(lambda: os.read(wire.fileno(), 1000))
            assert start == (want.ravel()[:len(start)] | 0xC0).tobytes(), "the top bits look like stop bits"


def test_a_port_that_never_drains_is_given_up():
    with null_modem() as (a, _, _):
        assert "has not sent its last" in refusal("send", "testcard", "--serial", a, "--size", 8,
                                                  env=dict(SHIMMED, PTYSHIM_STUCK="1"))


def test_noise_is_added_to_what_crosses_the_cards():
    with sound_cards() as (env, _):
        cards = ("--device", "line_a", "--input-device", "line_b", "--mode", "cable")
        assert reports("loopback", "testcard", *cards, "--snr", 35, env=env)[0]["verified"]
        run("loopback", "testcard", *cards, "--snr", 5, env=env, status=(3, 4))


@pytest.mark.long
def test_a_line_is_rated_as_it_is():
    with sound_cards() as (env, _):
        assert "does not come back" in refusal("measure", "--device", "line_a", env=env)
        rating, = reports("measure", "--device", "line_a", "--input-device", "line_b", "--band",
                          "--gain", -10, env=env)
    assert abs(rating["line_level_db"] + 25) < 2 and rating["line_snr_db"] > 40 and rating["best_mode"] == "cable"
    assert rating["response_db"][3] > -2 and rating["response_db"][-1] < -30 and rating["bit_error_rate"] == 0
