"""Calls through a home router and a real provider, Kamailio. All of it is in network namespaces of the test's own."""
import contextlib
import json
import os
import time
from pathlib import Path

import pytest

from kit import PROGRAM, ROOT, classic_picture, levels, run, running, shell, until
from sip_kit import baresip

pytestmark = [pytest.mark.proxy, pytest.mark.realtime]

PROVIDER, PUBLIC, ROUTER, HOME = "198.51.100.1", "198.51.100.2", "198.51.100.9", "192.168.1.20"
MAPPING_SECONDS = 18
MASQUERADE = """add table ip nat; add chain ip nat out { type nat hook postrouting priority 100; };
    add rule ip nat out oifname wan meta l4proto udp masquerade to :40000-50000 fully-random"""


@contextlib.contextmanager
def namespace(*command):
    """Gives its process's number, and the words that run a program in it."""
    with running(*command[1:], "sh", "-c", "ip link set lo up && echo && exec sleep 600", program=command[0]) as holder:
        assert holder.stdout.readline(), holder.stderr.read()
        yield holder.pid, ["nsenter", "--preserve-credentials", "-U", "-n", "-t", str(holder.pid)]


@pytest.fixture
def network(monkeypatch):
    """Gives the words that run a program on the internet, and at home."""
    monkeypatch.setenv("PATH", os.environ["PATH"] + ":/usr/sbin:/sbin")
    with namespace("unshare", "-rn") as (_, internet), namespace(*internet, "unshare", "-n") as (router_pid, router), \
            namespace(*internet, "unshare", "-n") as (home_pid, home):
        for place, commands in (
            (internet, f"ip link add net type veth peer name wan netns {router_pid}; ip link set net up; "
                       f"ip addr add {PROVIDER}/24 dev net; ip addr add {PUBLIC}/24 dev net"),
            (router, f"ip link add lan type veth peer name eth netns {home_pid}; ip link set lan up; "
                     f"ip link set wan up; ip addr add {ROUTER}/24 dev wan; ip addr add 192.168.1.1/24 dev lan; "
                     f"nft '{MASQUERADE}'; cd /proc/sys/net; echo 1 >ipv4/ip_forward; "
                     f"echo {MAPPING_SECONDS} | tee netfilter/nf_conntrack_udp_timeout*"),
            (home, f"ip link set eth up; ip addr add {HOME}/24 dev eth; ip route add default via 192.168.1.1"),
        ):
            shell(" ".join(place) + " sh -e", input=commands.encode())
        for name in ("near", "far"):
            Path(name).write_text(f"address=sip:{name}@{PROVIDER}\npassword=secret\n")
            Path(name).chmod(0o600)
        with open("kamailio.log", "w") as log, running(*internet[1:], "kamailio", "-DD", "-Y", ".", "-m", 16, "-f",
                                                       ROOT / "tests/peers/kamailio.cfg", program=internet[0],
                                                       stdout=log, stderr=log):
            until(lambda: b":5060" in shell(" ".join(internet) + " ss -uan"))
            yield internet, home


@contextlib.contextmanager
def receiver(place, *words):
    with running(*place[1:], PROGRAM, "receive", "--answer", "--json", *words, program=place[0]) as far:
        assert b"listening on" in (said := far.stderr.readline()), said
        yield far


def send(place, words):
    return shell(f"{' '.join(place)} {PROGRAM} send sent.pgm {words} 2>&1").decode()


def test_a_call_from_home_straight_to_a_public_address(network):
    (internet, home), want = network, classic_picture()
    with receiver(internet, "--listen", f"{PUBLIC}:5070") as far:
        assert "delivered" in send(home, f"--call far@{PUBLIC}:5070")
        assert (levels(json.loads(far.stdout.readline())["file"]) == want).all()


def test_home_can_still_be_called_when_its_router_would_have_forgotten_it(network):
    (internet, home), want = network, classic_picture()
    with receiver(home, "--sip-account", "far") as far:
        time.sleep(MAPPING_SECONDS + 4)
        assert "delivered" in send(internet, f"--sip-account near --call far@{PROVIDER}")
        assert (levels(json.loads(far.stdout.readline())["file"]) == want).all()


def test_baresip_calls_from_home_through_the_provider(network):
    (internet, home), want = network, classic_picture()
    run("send", "sent.pgm", "--mode", "any", "-o", "call.wav")
    with receiver(internet, "--sip-account", "far", "--listen", f"{PUBLIC}:5070") as far, \
            baresip("call.wav", "-e", f"/dial sip:far@{PROVIDER}", inside=home, host=HOME,
                    account=f"<sip:near@{PROVIDER}>;auth_pass=secret"):
        assert (levels(json.loads(far.stdout.readline())["file"]) == want).all()
