"""Calls over SIP: between our own programs, with a real baresip, and with sipp for refusals and registration."""
import json
import re
import signal
import struct
import time
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from kit import (classic_picture, free_port, levels, read_sound, refusal, reports, run, running, shell, until,
                 write_sound)
from sip_kit import HERE, answering, bad_network, baresip, bound, challenge, reply, sipp
from unit_kit import browser, unit

pytestmark = pytest.mark.realtime


def arrived(far):
    return levels(json.loads(far.stdout.readline())["file"])


@pytest.mark.threads
def test_pictures_are_delivered_call_after_call():
    first, second = classic_picture(), classic_picture("second.pgm", 2)
    with answering("--count", 3) as (far, port):
        said = refusal("send", "sent.pgm", "second.pgm", "--call", f"sip:friend@{HERE}:{port}", status=0)
        assert said.count("delivered") == 2 and (arrived(far) == first).all() and (arrived(far) == second).all()
        assert "sent; this mode" in refusal("send", "sent.pgm", "--mode", "phone", "--call", f"x@localhost:{port}",
                                            status=0)
        assert (arrived(far) == first).all() and far.wait(20) == 0


def test_a_photograph_sharpens_in_a_call_and_is_told_of_once():
    noise = np.random.default_rng(1).integers(0, 256, (12, 16, 3), dtype=np.uint8)
    Image.fromarray(noise).resize((128, 96), Image.BICUBIC).save("photo.png")
    with answering("-o", "got.png") as (far, port):
        said = refusal("send", "photo.png", "--sharpen", "--bytes", 400, "--call", f"sip:x@{HERE}:{port}", status=0)
        assert said.count("delivered") == 1 and far.wait(20) == 0
        report, = map(json.loads, far.stdout)
    run("send", "photo.png", "--bytes", 1000, "--mode", "cable", "-o", "small.wav")
    run("receive", "small.wav", "-o", "small.png")
    errors = [np.std(np.array(Image.open(name).resize((128, 96)), float) - np.array(Image.open("photo.png")))
              for name in ("got.png", "small.png")]
    assert report["verified"] and errors[0] < errors[1]


def test_ctrl_c_while_it_sharpens_leaves_it_delivered():
    Image.radial_gradient("L").save("photo.png")
    with answering("-o", "got.png") as (far, port), running("send", "photo.png", "--sharpen", "--bytes", 400, "--call",
                                                            f"sip:x@{HERE}:{port}") as near:
        assert any(b"delivered" in line for line in near.stderr)
        near.send_signal(signal.SIGINT)
        assert near.wait(20) == 0 and far.wait(20) == 0 and json.loads(far.stdout.read())["sharpening"]


def test_lost_and_late_packets():
    want = classic_picture()
    with answering("-o", "got.pgm") as (far, port), bad_network(port) as (relay, harmed):
        assert "delivered" in refusal("send", "sent.pgm", "--call", f"sip:x@{HERE}:{relay}", status=0)
        assert far.wait(20) == 0 and (levels("got.pgm") == want).all() and harmed[0] > 10


@pytest.mark.parametrize("codec", ["PCMU", "PCMA"])
def test_baresip_is_called_and_its_hanging_up_is_told(codec):
    want = classic_picture()
    write_sound("quiet.wav", np.zeros(8000 * 8))  # it hangs up at the end of that
    with baresip("quiet.wav", codec=codec) as address:
        run("send", "sent.pgm", "--mode", "phone", "--call", address)
        recording, = Path("baresip").glob("*dec.wav")
        assert (levels(reports("receive", recording)[0]["file"]) == want).all()
        assert "hung up before it was" in refusal("send", "sent.pgm", "--mode", "classic", "--call", address,
                                                  status=8)


def test_voice_is_offered_g722_first_and_baresip_is_heard_in_it():
    want = classic_picture()
    run("send", "sent.pgm", "--mode", "voice", "--seconds", 40, "-o", "call.wav")
    write_sound("quiet.wav", np.zeros(16000 * 8), rate=16000)
    with baresip("quiet.wav", codec="PCMU,G722/16000") as address:
        refusal("send", "sent.pgm", "--mode", "voice", "--call", address, status=8)
    heard, = reports("receive", *Path("baresip").glob("*dec.wav"))
    assert (levels(heard["file"]) == want).all() and "G722" in Path("baresip/log").read_text()
    with answering() as (far, port), baresip("call.wav", "-e", f"/dial sip:x@{HERE}:{port}", codec="G722/16000"):
        assert (arrived(far) == want).all()


def test_baresip_calls_over_a_bad_network():
    want = classic_picture()
    run("send", "sent.pgm", "--mode", "any", "-o", "call.wav")
    with answering() as (far, port), bad_network(port) as (relay, harmed), baresip("call.wav", "-e",
                                                                                   f"/dial sip:x@{HERE}:{relay}"):
        assert (arrived(far) == want).all() and harmed[0] > 3


INVITE, ACK = '<recv request="INVITE"/>', '<recv request="ACK"/>'


@pytest.mark.parametrize("steps, status, words", [
    (INVITE + reply("486 Busy Here") + ACK, 5, "is busy (486 Busy Here)"),
    (INVITE + reply("180 Ringing") + '<recv request="CANCEL"/>' + reply("200 OK"), 6, "did not answer"),
    (INVITE + reply("404 Not Found") + ACK, 1, "cannot be reached (404 Not Found)"),
], ids=["busy", "ringing", "unknown"])
def test_refusals_have_their_own_words_and_status(steps, status, words):
    with sipp(steps) as port:
        assert words in refusal("send", "testcard", "--call", f"sip:x@{HERE}:{port}", "--timeout", 2, status=status)
        until(lambda: ("CANCEL" if status == 6 else "ACK") in Path("sipp.log").read_text())


def test_registering_and_dialling_a_number():
    steps = ('<recv request="INVITE" optional="true" next="call"/><recv request="REGISTER"/>'
             + challenge("REGISTER", "se=cret",
                         reply("200 OK", "[last_Contact:]\n").replace("<send>", '<send next="end">'))
             + '<label id="call"/>' + challenge("INVITE", "se=cret", reply("486 Busy Here") + ACK))
    for password, status, words in (("se=cret", 5, "sip:+441632960123@"), ("wrong", 7, "password is wrong")):
        with sipp(steps) as port:
            Path("account").write_text(f"\ufeff# mine\r\naddress = sip:me@{HERE}:{port}\r\npassword = {password}\r\n")
            Path("account").chmod(0o600)
            said = refusal("send", "testcard", "--call", "+44 1632 960-123", "--sip-account", "account", status=status)
            assert words in said and f"{password}\n" not in said + Path("sipp.log").read_text()
    Path("account").write_text("hunter2\n")
    said = refusal("receive", "--answer", "--sip-account", "account")
    assert "account: line 1" in said and "hunter2" not in said


def write_account(port):
    Path("account").write_text(f"address=sip:me@{HERE}:{port}\npassword=secret\n")
    Path("account").chmod(0o600)


def answer(end, method, status, more=""):
    """Waits for such a request, and answers it. Gives its text."""
    end.settimeout(10)
    while not (got := end.recvfrom(4096))[0].startswith(method.encode()):
        pass
    copied = "".join(re.findall(r"^(?:Via|From|To|Call-ID|CSeq):.*\n", got[0].decode(), re.M))
    end.sendto(f"SIP/2.0 {status}\r\n{copied}{more}Content-Length: 0\r\n\r\n".encode(), got[1])
    return got[0].decode()


def digest(nonce, more=""):
    return "401 Unauthorized", f'WWW-Authenticate: Digest realm="test", nonce="{nonce}"{more}\r\n'


@pytest.mark.parametrize("replies, words", [
    ([digest(1), digest(2, ", stale=true"), ("200 OK",)], "listening on"),
    ([digest(1), ("423 Interval Too Brief", "Min-Expires: 600\r\n"), digest(2), ("200 OK",)], "listening on"),
    ([digest(1), digest(2)], "password is wrong"), ([digest(1, ", algorithm=SHA-256")], "takes no MD5 digest"),
], ids=["stale", "too brief", "wrong", "no MD5"])
def test_only_a_wrong_password_is_called_wrong(replies, words):
    with bound() as provider:
        write_account(provider.getsockname()[1])
        with running("receive", "--answer", "--sip-account", "account") as far:
            for each in replies:
                assert "Allow: INVITE" in answer(provider, "REGISTER", *each)
            assert words in far.stderr.readline().decode()


@pytest.mark.parametrize("registering", ["403 Forbidden", "405 Method Not Allowed", None])
def test_a_trunk_is_dialled_and_a_redirection_gets_no_digest(registering):
    with bound() as trunk, bound() as other:
        write_account(trunk.getsockname()[1])
        with running("send", "testcard", "--call", "123", "--sip-account", "account") as sender:
            registering and answer(trunk, "REGISTER", registering)
            answer(trunk, "INVITE", *digest(1))
            moved = f"Contact: <sip:x@{HERE}:{other.getsockname()[1]};user=phone>\r\n"
            assert "Authorization" in answer(trunk, "INVITE", "302 Moved Temporarily", moved)
            assert "Authorization" not in answer(other, "INVITE", *digest(2))
            assert sender.wait(20) == 7 and other.recv(4096).startswith(b"ACK")
            other.setblocking(False)
            with pytest.raises(BlockingIOError):
                other.recv(4096)


@pytest.mark.parametrize("mode", ["auto", "noisy"])
def test_a_far_end_that_vanishes(mode):
    """In `noisy` the sound is over before the far end has been given up."""
    with answering() as (far, port), running("send", "testcard", "--size", "192x192", "--mode", mode, "--call",
                                             f"x@{HERE}:{port}") as sender:
        assert b"a call from" in far.stderr.readline()
        far.kill()
        assert sender.wait(40) == 8 and b"went away without hanging up" in sender.stderr.read()


def test_a_caller_who_gave_up_does_not_keep_the_line():
    with answering() as (far, port):
        assert all(line.split()[3].startswith("127.") for line in shell("ss -uanp").decode().splitlines()
                   if f"pid={far.pid}," in line)
        far.send_signal(signal.SIGSTOP)
        refusal("send", "testcard", "--call", f"x@{HERE}:{port}", "--timeout", 1, status=6)
        far.send_signal(signal.SIGCONT)
        time.sleep(6)
        assert "delivered" in refusal("send", "testcard", "--call", f"x@{HERE}:{port}", status=0)


@pytest.mark.parametrize("words, cause", [
    (["send", "testcard", "--call", "0123"], "--sip-account"),
    (["send", "testcard", "--call", "sip:a:pw@b"], "no password"),
    (["send", "testcard", "--call", "sip:a@b\r\nX: y"], "an address is"), (["receive", "--listen", ":1"], "--answer"),
    (["receive", "a.wav", "--answer"], "line of its own")])
def test_wrong_usage(words, cause):
    assert cause in refusal(*words, status=2)


def request(end, port, method, number, to="", body=""):
    own = f"{HERE}:{end.getsockname()[1]}"
    end.sendto((f"{method} sip:x@{HERE}:{port} SIP/2.0\r\nVia: SIP/2.0/UDP {own};branch=z9hG4bK{method}{number}\r\n"
                f"From: <sip:\x1bc@{HERE}>;tag=1\r\nTo: <sip:x@{HERE}>{to}\r\nCall-ID: {own}\r\n"
                f"CSeq: {number} {method}\r\nContact: <sip:c@{own}>\r\nMax-Forwards: 9\r\n"
                f"Content-Type: application/sdp\r\nRefer-To: <sip:y@{own}>\r\n"
                f"Content-Length: {len(body)}\r\n\r\n{body}").encode(), (HERE, port))
    end.settimeout(10)
    return method == "ACK" or end.recv(4096).decode()


def test_a_call_is_heard_alone_can_do_nothing_else_and_has_a_limit():
    classic_picture(), classic_picture("other.pgm", 2)
    with answering("--call-limit", 6) as (far, port), bound() as caller, bound() as sound, bound() as stranger:
        offer = (f"v=0\r\no=c 1 1 IN IP4 {HERE}\r\ns=-\r\nc=IN IP4 {HERE}\r\nt=0 0\r\n"
                 f"m=audio {sound.getsockname()[1]} RTP/AVP 0\r\n")
        assert " 488 " in request(stranger, port, "INVITE", 1, body=offer.replace("AVP 0", "AVP 18"))
        taken = request(caller, port, "INVITE", 1, body=offer)
        tag, target = re.search(r"To: .*(;tag=\w+)", taken)[1], (HERE, int(re.search(r"m=audio (\d+)", taken)[1]))
        request(caller, port, "ACK", 1, tag)
        assert " 501 " in request(caller, port, "REFER", 2, tag) and "Allow: INVITE" in taken
        assert "m=audio" in request(caller, port, "UPDATE", 3, tag, offer)
        for junk in (b"what is this?", b"SIP/2.0 200 OK\r\nVia: SIP/2.0/UDP a;branch=b\r\nCSeq: 1 BYE\r\n\r\n"):
            stranger.sendto(junk, (HERE, port))
        with bound() as other:
            assert [request(other, port, method, 1).split()[1] for method in ("NOTIFY", "MESSAGE", "UPDATE")] == [
                "200", "405", "481"]
        with bound() as second:
            assert " 486 " in request(second, port, "INVITE", 1, body=offer)
        streams = []
        for name in ("sent", "other"):
            run("send", f"{name}.pgm", "--mode", "cable", "-o", "call.wav")
            write_sound("call.wav", np.r_[read_sound("call.wav"), np.zeros(4000)])
            streams.append(shell("sox call.wav -t ul -"))
        for at in range(0, len(streams[0]), 160):  # its timestamps wrap on the way
            for end, stream in zip((sound, stranger), streams):
                end.sendto(struct.pack(">BBHII", 0x80, 0, at // 160, (at - 4000) % 2 ** 32, 7) + stream[at:at + 160],
                           target)
            time.sleep(0.015)
        assert (arrived(far) == levels("sent.pgm")).all()
        until(lambda: caller.recv(4096).startswith(b"BYE "))
        far.terminate()
        said = far.stderr.read()
        assert said.startswith(b"a call from sip:?c@") and b"unhandeled" not in said and b"decode" not in said


@pytest.mark.web
@pytest.mark.threads
def test_the_panel_dials_another_unit():
    ports = free_port(), free_port()
    with unit("--answer", "--listen", f":{ports[0]}", "--size", "128x128", "-o", "near") as near, \
            unit("--answer", "--listen", f":{ports[1]}", "-o", "far") as far, browser() as page:
        assert "no call" in near.post("send", status=409)["error"] and near.post("dial?to=a+b", status=400)
        page.open(near.url).says(".line-status", "No call")
        page.part(".dial input").send_keys(f"far@{HERE}:{ports[1]}\n")
        page.says(".line-status", "Connected")
        near.ready()
        page.press("Settings")
        page.press("Use the test card")
        page.press("Send")
        page.says(".out", "Delivered", 60)
        far.ready().post("send")
        assert far.outcome()["state"] == "delivered" and until(near.pictures) and until(far.pictures)
        page.press("Hang up")
        until(lambda: "hung up" in (far.get("state")["line"]["call"]["outcome"] or ""))
