"""Prints every figure that docs/performance.md quotes, as Markdown. `make bench` runs it."""
import argparse
import importlib.util
import os
import resource
import sys
import tempfile
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "e2e"))
from kit import BUILD, PROGRAM, reports, run, shell  # noqa: E402

PHOTOS = ["astronaut.png", "camera.png", "chelsea.png", "clock_motion.png", "coffee.png", "grass.png", "rocket.jpg",
          "text.png"]


def table(title, heads, rows):
    print(f"\n## {title}\n")
    for row in [heads, ["---"] * len(heads), *rows]:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)


def cpu(command, times=3):
    """The least processor time that a command takes, in seconds."""
    def once():
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        shell(command)
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    return min(once() for _ in range(times))


def megabytes(command, feed="true"):
    shell(f"{feed} | /usr/bin/time -q -f %M -o peak {command}; true")
    return f"{int(Path('peak').read_text()) / 1024:.0f} MB"


def classic(photos):
    points = reports("measure", photos[0], "--snr", "2:10:2", "--trials", 50)
    table("Classic: errors in white noise", ["SNR", "bit errors (95 %)", "theory", "exact pictures"],
          [[f"{p['snr_db']} dB", f"{p['bit_error_rate']:.1e} ({p['bit_error_low']:.1e} to {p['bit_error_high']:.1e})",
            f"{p['theory_bit_error_rate']:.1e}", f"{1 - p['picture_error_rate']:.0%}"] for p in points])
    run("send", photos[0], "-o", "clean.raw")
    shell(f"{PROGRAM} line clean.raw --raw --rate 8000 --snr 30 -o one.raw; for n in $(seq 10); do cat one.raw; done >ten")
    receive = f"{PROGRAM} receive --raw --rate 8000 -o out/"
    peer = cpu(f"for n in $(seq 10); do {BUILD}/tests/v27peer receive <one.raw; done; true")
    table("Classic: cost of receiving", ["what", "figure"], [
        ["processor time a picture", f"{cpu(receive + ' ten') * 100:.0f} ms"],
        ["the same for spandsp", f"{peer * 100:.0f} ms"],
        ["memory, one minute of sound", megabytes(receive + " one.raw")],
        ["memory, ten hours", megabytes(receive + " -", "for n in $(seq 65); do cat ten; done")]])


def video(photos):
    shell(f"ffmpeg -y -loop 1 -i '{photos[0]}' -t 5 -r 25 -s 768x576 -pix_fmt yuv420p -c:v ffv1 scene.mkv")
    hacktv = "hacktv -m pal -s 13500000 -t int16 --noaudio -o - scene.mkv | head -c 108000000"
    shell(hacktv + " >camera.s16")
    monitor = f"{PROGRAM} monitor '{photos[0]}' -o /dev/null --frames"
    capture = f"{PROGRAM} capture - --rate 13500000 -o x.png --skip"
    table("Composite video at 13.5 MHz", ["what", "times real time", "memory, 1 s", "memory, 4 s"], [
        ["`monitor`, PAL", f"{4 / cpu(monitor + ' 100'):.0f}", megabytes(monitor + " 25"), megabytes(monitor + " 100")],
        ["digitizer, following sync", f"{3.9 / cpu(capture + ' 3.9 <camera.s16'):.0f}",
         megabytes(capture + " 1", "cat camera.s16"), megabytes(capture + " 3.9", "cat camera.s16")],
        ["hacktv, PAL with colour", f"{4 / cpu(hacktv + ' >/dev/null', 1):.1f}", "", ""]])


SECTIONS = {section.__name__: section for section in (classic, video)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=" ".join(SECTIONS))
    parser.add_argument("--photos", type=Path, help="a folder of photographs (default: scikit-image's)")
    args = parser.parse_args()
    if args.photos:
        chosen = sorted(path for path in args.photos.resolve().iterdir() if path.is_file())
    else:
        chosen = [Path(importlib.util.find_spec("skimage").origin).parent / "data" / name for name in PHOTOS]
    np.seterr(all="ignore")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in args.sections or SECTIONS:
            SECTIONS[name](chosen)
