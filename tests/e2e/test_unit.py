"""The unit as a script sees it: its routes, its refusals, and its line."""
import io
import os
import socket
import time
from pathlib import Path

import pytest

from kit import SHIMMED, classic_picture, levels, null_modem, refusal, reports, run, sound_cards, until
from unit_kit import unit

pytestmark = [pytest.mark.realtime, pytest.mark.threads]


def test_a_page_is_told_what_each_mode_can_do_and_leaves_the_choice_to_the_unit():
    with unit("--demo") as u:
        choices = u.get("choices")
        forms = {row["mode"]: row["pictures"] for row in choices["abilities"]}
        assert sorted(forms) == sorted(choices["modes"])
        assert [forms[mode] for mode in ("auto", "cable", "robot36", "classic")] == [
            ["photo", "exact", "page"], ["photo", "exact"], ["photo"], ["1991"]]
        batch = u.post("batch?page=true&pictures=false&mode=classic&sound=true")["batch"]
        u.post(f"batch/item?batch={batch}&kind=text", b"Hello")
        Path("text.opus").write_bytes(u.ask("POST", f"/api/batch/sound.opus?batch={batch}")[1])
    assert [(got["mode"], got["text"]) for got in reports("receive", "text.opus")] == [("voice", "Hello")]


def test_refusals():
    Path("secret.png").write_bytes(b"secret")
    with unit("--demo") as u:
        os.symlink("../../secret.png", "gallery/a/link.png")
        for headers in (dict(Host="other.example"), dict(Host=f"localhost.example:{u.port}"), dict(Origin="null"),
                        dict(Origin="http://other.example"), dict(Origin="http://127.0.0.1:1"),
                        dict(Sec_Fetch_Site="cross-site")):
            assert u.ask("POST", "/api/send", **headers)[0] == 403 == u.ask("GET", "/api/state", **headers)[0]
        assert u.ask("GET", "/api/send")[0] == 405 and u.get("state")["sending"]["state"] == "idle"
        assert u.ask("GET", "/", Host="localhost:9", Origin="http://localhost:9")[0] == 200
        for path in ("/gallery/../../secret.png", "/gallery/..%2f..%2fsecret.png", "/gallery/link.png", "/secret.png"):
            assert u.ask("GET", path)[0] == 404
        assert u.ask("POST", "/api/picture", Content_Length=str(65 << 20))[0] == 413
        assert u.ask("POST", "/api/picture", iter([bytes(1 << 20)] * 65))[0] == 413
        assert u.post("picture?name=a.txt", b"words", 400)["error"].startswith("a.txt: ")
        said = u.post("recording?name=a.wav", b"words", 400)
        assert said["error"].startswith("a.wav: not") and said["error"].endswith("; " + said["advice"])
        item = f"batch/item?batch={u.post('batch')['batch']}"
        assert u.post(item, b"words", 400)["code"] == "unreadable-picture"
        for query in ("mode=none", "level=9", "exec=ls", "colour=no", "level=-20&fit=x"):
            u.post("settings?" + query, status=400)
        assert u.get("state")["settings"]["level"] == -15
        assert "--port" in refusal("unit", "--demo", "--port", u.port)
        listening = [row.split()[1] for row in Path("/proc/net/tcp").read_text().splitlines() if row.split()[3] == "0A"]
        assert [address for address in listening if address.endswith(f":{u.port:04X}")] == [f"0100007F:{u.port:04X}"]


def test_connections_are_limited():
    with unit("--demo") as u:
        crowd = [socket.create_connection(("127.0.0.1", u.port), 30) for _ in range(64)]
        with pytest.raises(ConnectionError):
            u.ask("GET", "/")
        for connection in crowd:
            connection.close()
        time.sleep(1)
        assert u.ask("GET", "/")[0] == 200


def test_sound_out_recording_in_and_the_gallery_after_a_restart():
    want = classic_picture()
    with unit("--demo", "--mode", "classic") as u:
        u.post("picture", Path("sent.pgm").read_bytes())
        assert (levels(io.BytesIO(u.ask("GET", "/api/outgoing.png")[1])) == want).all()
        assert u.post("recording", u.ask("GET", "/api/outgoing.wav")[1]) == {"pictures": 1}
    with unit("--demo") as u:
        kept, = u.pictures()
        assert kept["mode"] == "classic" and kept["complete"] and kept["snr_db"] > 30
        assert (levels(io.BytesIO(u.ask("GET", "/gallery/" + kept["name"])[1])) == want).all()


def test_a_picture_that_cannot_be_saved_is_held():
    run("send", "testcard", "-o", "call.wav")
    with unit("--demo") as u:
        os.rmdir("gallery/a")
        Path("gallery/a").touch()
        u.post("recording", Path("call.wav").read_bytes())
        assert "gallery/a" in until(lambda: u.get("state")["gallery"]["trouble"])
        os.unlink("gallery/a")
        assert until(u.pictures)[0]["complete"] and not u.get("state")["gallery"]["trouble"]


def test_both_ways_at_once_while_a_browser_stalls_and_cancel():
    with unit("--demo", "--mode", "classic", "--monitor", "tv.s16", "--video-rate", 2500000) as u:
        with socket.create_connection(("127.0.0.1", u.ready().port)) as stalled:
            stalled.sendall(b"GET /api/outgoing.wav HTTP/1.1\r\nHost: localhost\r\n\r\n" * 20)
            for end in "ab":
                until(lambda: u.get(f"state?unit={end}")["line"]["connected"])
                u.post(f"send?unit={end}")
            u.post("send", status=409)
            until(lambda: all((u.get(f"state?unit={end}")["incoming"] or {}).get("progress", 0) > 0.04 for end in "ab"))
            until(lambda: any(os.path.exists(file) and os.path.getsize(file) > 3 * 5e6  # the video so far
                              for file in Path(f"/proc/{u.process.pid}/fd").iterdir()))
        u.post("cancel")
        assert u.outcome()["state"] == "cancelled"
    for end in "ab":
        assert len(list(Path("gallery", end).glob("*.png"))) == 1
    assert Path("tv.s16").stat().st_size > 3 * 5e6


def test_its_own_echo_is_not_kept_and_a_lost_card_is_told():
    with sound_cards() as (env, unplug):
        with unit("--device", "line_a", "--input-device", "line_b", "--mode", "classic", env=env) as u:
            u.ready().post("send")
            until(lambda: u.get("state")["sending"]["progress"] > 0.08)
            assert u.get("state")["line"]["constellation_count"] > 1000 and u.get("state")["incoming"] is None
            u.post("settings?device=line_b", status=400)
            unplug()
            assert u.outcome()["state"] == "failed" and until(lambda: u.get("state")["line"]["trouble"])
            u.post("send", status=409)
    assert not os.listdir("gallery")


def test_a_card_that_returns_is_taken_up():
    with sound_cards() as (env, _):
        alsa = Path(env["ALSA_CONFIG_PATH"].split(":")[-1])
        whole = alsa.read_text()
        alsa.write_text(whole.replace("line_a", "line_c"))
        with unit("--device", "line_a", env=env) as u:
            assert "line_a" in until(lambda: u.get("state")["line"]["trouble"])
            time.sleep(1)
            alsa.write_text(whole)
            assert u.ready().get("state")["line"]["trouble"] is None
            u.post("settings?device=line_b")
            until(lambda: u.get("state")["line"]["output"] == "line_b")


def test_two_units_on_a_serial_line():
    want = classic_picture()
    with null_modem() as (a, b, _), unit("--serial", a, "--baud", 115200, "-o", "near", env=SHIMMED) as near:
        with unit("--serial", b, "--baud", 115200, "-o", "far", env=SHIMMED) as far:
            far.ready()
            near.ready().post("picture", Path("sent.pgm").read_bytes())
            near.post("send")
            assert (levels("far/" + until(far.pictures)[0]["name"]) == want).all()
            assert near.outcome()["state"] == "delivered"
