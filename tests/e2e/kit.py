"""What the end-to-end tests share. They run the real program, in a scratch folder."""
import contextlib
import itertools
import json
import os
import socket
import subprocess
import time
import wave
from pathlib import Path

import numpy as np
from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / os.environ.get("BUILD", "build")
PROGRAM = str(BUILD / "stillphone")
SHIMMED = dict(os.environ, XDG_CONFIG_HOME="/nonexistent", LD_PRELOAD=str(BUILD / "tests/ptyshim.so"))


def run(*words, status=0, **how):
    """`status` is the exit status that it must have, or a tuple of those that it may."""
    allowed = status if isinstance(status, tuple) else (status,)
    done = subprocess.run([PROGRAM, *map(str, words)], capture_output=True, timeout=300, **how)
    assert done.returncode in allowed, (done.returncode, done.stderr.decode(errors="replace"))
    return done


def reports_and_remarks(*words, **how):
    """The objects of --json, and what was said on standard error."""
    done = run(*words, "--json", **how)
    return [json.loads(line) for line in done.stdout.splitlines()], done.stderr.decode(errors="replace")


def reports(*words, **how):
    return reports_and_remarks(*words, **how)[0]


def refusal(*words, status=1, **how):
    return run(*words, status=status, **how).stderr.decode()


def shell(command, **how):
    done = subprocess.run(["bash", "-c", command], capture_output=True, timeout=600, **how)
    assert done.returncode == 0, done.stderr.decode(errors="replace")
    return done.stdout


@contextlib.contextmanager
def running(*words, program=PROGRAM, **how):
    how = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **how}
    with subprocess.Popen([program, *map(str, words)], **how) as process:
        try:
            yield process
        finally:
            process.terminate()
            try:
                process.wait(20)
            finally:
                process.kill()


def until(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return result


@contextlib.contextmanager
def sound_cards():
    """Gives the environment in which line_a and line_b exist, and a function that takes them away."""
    with running("sh", "-c", "env -0; echo; read -r _", program=ROOT / "tests/peers/audio-rig.sh",
                 stdin=subprocess.PIPE) as rig:
        text = b""
        while not text.endswith(b"\0\n"):
            assert (line := rig.stdout.readline()), rig.stderr.read()
            text += line
        try:
            yield dict(entry.split("=", 1) for entry in text.decode().split("\0")[:-1]), rig.stdin.close
        finally:
            rig.stdin.close()


@contextlib.contextmanager
def null_modem():
    """Two pseudo-terminals, a and b, wired together. The program needs SHIMMED to open them."""
    with running("pty,raw,echo=0,link=a", "pty,raw,echo=0,link=b", program="socat") as socat:
        until(lambda: os.path.exists("a") and os.path.exists("b"))
        yield os.path.realpath("a"), os.path.realpath("b"), socat


def can_bind(port, kind):
    with socket.socket(type=kind) as probe, contextlib.suppress(OSError):
        probe.bind(("127.0.0.1", port))
        return True
    return False


# These are under the ports that the system hands out to any socket at any moment. Each worker has a share of its own.
WORKER = int(os.environ.get("PYTEST_XDIST_WORKER", "gw0")[2:])
WORKERS = int(os.environ.get("PYTEST_XDIST_WORKER_COUNT", 1))
PORTS = range(30004 + 4 * WORKER, 32764, 4 * WORKERS)
next_ports = itertools.cycle(PORTS)


def free_port():
    """An even port, free for UDP and TCP, as are the three after it: baresip and sipp take some of those too."""
    return next(port for port in itertools.islice(next_ports, len(PORTS))
                if all(can_bind(port + n, kind) for n in range(4) for kind in (socket.SOCK_DGRAM, socket.SOCK_STREAM)))


def unload_card(sink, env):
    """As when a card is pulled out: the server lives on, and moves the card's streams to another."""
    modules = shell("pactl list short modules", env=env).decode().splitlines()
    shell(f"pactl unload-module {next(line for line in modules if f'sink_name={sink}' in line).split()[0]}", env=env)


def scene(width=128, height=128, seed=1):
    """A colour picture with smooth shading and sharp edges."""
    rng = np.random.default_rng(seed)
    soft = Image.fromarray(rng.integers(0, 256, (6, 8, 3), np.uint8)).resize((width, height), Image.BICUBIC)
    hard = Image.fromarray(rng.integers(0, 256, (5, 7, 3), np.uint8)).resize((width, height), Image.NEAREST)
    return Image.blend(soft, hard, 0.3)


def write_levels(path, picture):
    Path(path).write_bytes(b"P5\n128 128\n63\n" + np.asarray(picture, np.uint8).tobytes())
    return picture


def classic_picture(path="sent.pgm", seed=1):
    return write_levels(path, np.array(scene(seed=seed).convert("L")) >> 2)


def levels(path):
    if str(path).endswith(".pgm"):
        data = Path(path).read_bytes()
        assert data[:-16384].split() == [b"P5", b"128", b"128", b"63"]
        return np.frombuffer(data[-16384:], np.uint8).reshape(128, 128)
    return np.round(np.array(Image.open(path).convert("L")) * (63 / 255)).astype(np.uint8)


def psnr(a, b, peak=63):
    return 10 * np.log10(peak ** 2 / max(np.mean((np.asarray(a, float) - np.asarray(b, float)) ** 2), 1e-9))


def read_sound(path):
    with wave.open(str(path)) as file:
        return np.frombuffer(file.readframes(file.getnframes()), "<i2") / 32767


def write_sound(path, *channels, rate=8000):
    with wave.open(str(path), "w") as file:
        file.setparams((len(channels), 2, rate, 0, "NONE", ""))
        file.writeframes((np.stack(channels, 1).clip(-1, 1) * 32767).round().astype("<i2").tobytes())


def other_sounds(seconds):
    """Speech, chords, a gliding whistle and noise, a quarter of the time each."""
    shell("espeak-ng -w speech.wav 'Hello, is that the picture telephone? Please hold the line while I fetch the "
          "photograph of our seven striped cats, sitting shoulder to shoulder.' && sox speech.wav -r 8000 s.wav")
    rng, t = np.random.default_rng(1), np.arange(2000) / 8000
    notes = 220 * 2 ** (rng.integers(0, 40, (seconds, 3)) / 12)
    music = [sum(np.sin(2 * np.pi * k * hz * t) / k for hz in chord for k in (1, 2, 3) if k * hz < 3900)
             * np.exp(-6 * t) / 8 for chord in notes]
    glide = np.repeat(rng.uniform(1000, 2400, 2 * seconds), 1000)
    whistle = 0.2 * np.sin(2 * np.pi * np.cumsum(np.convolve(glide, np.ones(400) / 400, "same")) / 8000)
    return np.r_[np.resize(read_sound("s.wav"), 2000 * seconds), np.concatenate(music), whistle,
                 rng.normal(0, 0.1, 2000 * seconds)]
