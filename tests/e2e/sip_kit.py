"""Far ends for SIP, all on 127.0.0.1: baresip, sipp, and a network that loses and reorders packets."""
import contextlib
import random
import re
import select
import socket
import subprocess
import threading
from pathlib import Path

from kit import free_port, running, until

HERE = "127.0.0.1"


def is_taken(port):
    return f":{port:04X} " in Path("/proc/net/udp").read_text()


@contextlib.contextmanager
def baresip(plays, *words, codec="PCMU", inside=(), host=HERE, account=f"<sip:far@{HERE}>"):
    """It answers by itself, plays that WAV, and records what it hears in baresip/. Gives its address.
    `inside` are the words that run it in another network."""
    port = free_port()
    Path("baresip").mkdir(exist_ok=True)
    Path("baresip/accounts").write_text(f"{account};regint=0;answermode=auto;audio_codecs={codec}\n")
    Path("baresip/config").write_text(
        f"sip_listen {host}:{port}\nnet_interface {host}\nmodule_path /usr/lib/baresip/modules\n"
        f"audio_source aufile,{Path(plays).resolve()}\naudio_player aubridge,nowhere\n"
        f"snd_path {Path('baresip').resolve()}\n"
        "rtp_ports 10000-30000\n"  # bad_network() puts a port of five digits in the place of this one
        + "".join(f"module {name}.so\n" for name in ("g711", "g722", "aufile", "aubridge", "sndfile"))
        + "module_tmp account.so\nmodule_app menu.so\n")
    program, *words = [*inside, "baresip", "-f", "baresip", *words]
    with open("baresip/log", "w") as log, running(*words, program=program, stdin=subprocess.DEVNULL, stdout=log,
                                                  stderr=log):
        until(lambda: inside or is_taken(port))
        yield f"sip:far@{HERE}:{port}"


def reply(status, more="", body=""):
    return (f"<send><![CDATA[\nSIP/2.0 {status}\n[last_Via:]\n[last_From:]\n[last_To:];tag=1\n[last_Call-ID:]\n"
            f"[last_CSeq:]\n{more}Content-Length: [len]\n\n{body}]]></send>")


def challenge(method, password, then):
    """The steps that ask for a digest, and go on only if it is of that password."""
    kind = "401 Unauthorized", 'WWW-Authenticate: Digest realm="test", nonce="47ac", algorithm=MD5\n'
    return (reply(*kind) + ('<recv request="ACK"/>' if method == "INVITE" else "")
            + f'<recv request="{method}"><action>'
            + f'<verifyauth assign_to="good" username="me" password="{password}"/></action></recv>'
            + f'<nop test="good" next="good{method}"/>' + reply(*kind).replace("<send>", '<send next="end">')
            + f'<label id="good{method}"/>{then}')


@contextlib.contextmanager
def sipp(steps):
    """Gives its port. What it has heard is in sipp.log."""
    port = free_port()
    Path("scenario.xml").write_text(
        f'<?xml version="1.0"?><scenario name="far">{steps}<label id="end"/><nop/></scenario>')
    with running("-sf", "scenario.xml", "-i", HERE, "-p", port, "-mp", free_port(), "-cp", free_port(),
                 "-ci", HERE, "-nostdin", "-trace_msg", "-message_file", "sipp.log", program="sipp",
                 stdout=subprocess.DEVNULL) as process:
        until(lambda: is_taken(port) or process.poll() is not None)
        assert process.poll() is None, process.stderr.read()
        yield port


def bound():
    end = socket.socket(type=socket.SOCK_DGRAM)
    end.bind((HERE, 0))
    return end


@contextlib.contextmanager
def bad_network(port, share=0.03):
    """Stands before that SIP port, and has the sound pass through it too. Of the packets, that share is lost, and as
    many again are overtaken by the next two. Gives its own port, and the count of those."""
    signalling, sound = bound(), {"caller": bound(), "callee": bound()}
    over, rng, harmed = threading.Event(), random.Random(1), [0]

    def serve():
        caller, ports, held = None, {}, {"caller": [], "callee": []}
        while not over.is_set():
            for end in select.select([signalling, *sound.values()], [], [], 0.05)[0]:
                data, source = end.recvfrom(4096)
                from_callee = source[1] == port if end is signalling else end is sound["callee"]
                side, other = ("callee", "caller") if from_callee else ("caller", "callee")
                if end is signalling:
                    caller = source if side == "caller" else caller
                    if found := re.search(rb"m=audio (\d{5})", data):
                        ports[side] = int(found[1])
                        data = data.replace(found[0], b"m=audio %d" % sound[other].getsockname()[1])
                    end.sendto(data, (HERE, port) if side == "caller" else caller)
                elif other in ports:
                    fate = rng.random() / share
                    harmed[0] += fate < 2
                    fresh = [(3 if fate < 2 else 1, data)] if fate >= 1 else []
                    held[other] = [(wait - 1, packet) for wait, packet in fresh + held[other] if wait]
                    for packet in (packet for wait, packet in held[other] if not wait):
                        sound[other].sendto(packet, (HERE, ports[other]))

    thread = threading.Thread(target=serve)
    thread.start()
    try:
        yield signalling.getsockname()[1], harmed
    finally:
        over.set()
        thread.join()
        for end in (signalling, *sound.values()):
            end.close()


@contextlib.contextmanager
def answering(*words):
    port = free_port()
    with running("receive", "--answer", "--listen", f":{port}", "--json", *words) as far:
        assert f"listening on sip:{HERE}:{port}".encode() in far.stderr.readline()
        yield far, port
