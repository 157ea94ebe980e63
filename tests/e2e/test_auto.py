"""Auto between units, in real time."""
import os
from pathlib import Path

import pytest

from kit import classic_picture, levels, sound_cards, until
from unit_kit import unit

pytestmark = pytest.mark.realtime


@pytest.mark.threads
def test_a_line_that_worsens_half_way():
    want = classic_picture()
    with unit("--demo", "--snr", 25) as u:
        u.ready().post("picture", Path("sent.pgm").read_bytes())
        u.post("send")
        until(lambda: u.get("state")["sending"]["mode"] == "phone")
        u.post("settings?snr=11")
        assert u.outcome()["state"] == "delivered"
        assert (levels("gallery/b/" + until(lambda: u.pictures("b"))[0]["name"]) == want).all()


def test_both_ways_at_once_on_two_cards():
    want = classic_picture()
    with sound_cards() as (env, _), unit("--device", "line_a", "-o", "near", env=env) as near:
        with unit("--device", "line_b", "-o", "far", env=env) as far:
            near.ready().post("picture", Path("sent.pgm").read_bytes())
            far.ready().post("send")
            near.post("send")
            assert near.outcome()["state"] == far.outcome()["state"] == "delivered"
            assert [picture["verified"] for picture in near.pictures() + far.pictures()] == [True, True]
            assert (levels("far/" + far.pictures()[0]["name"]) == want).all()


def test_hearing_only_itself_falls_back_and_keeps_nothing():
    with sound_cards() as (env, _), unit("--device", "line_a", "--input-device", "line_b", "--size", "8x8",
                                         env=env) as u:
        u.ready().post("send")
        outcome = u.outcome()
        assert (outcome["state"], outcome["mode"]) == ("sent", "voice") and "no answer" in outcome["remark"]
    assert not os.listdir("gallery")
