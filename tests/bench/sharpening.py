"""Measures and shows how a photograph sharpens with the time that one listens."""
import shutil

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from PIL import Image, ImageDraw, ImageFont

from harbour import harbour
from kit import psnr, read_sound, reports, run, write_sound

RATE, LONGEST = 16000, 240


def heard_over(path, source, mode, seconds):
    run("send", source, "--mode", mode, "--rate", RATE, "-o", "call.wav")
    return path(read_sound("call.wav")[:seconds * RATE], RATE)


def best_within(heard, seconds):
    """The report of the picture that is whole by then, or None."""
    write_sound("heard.wav", heard[:int(seconds * RATE)], rate=RATE)
    shutil.rmtree("best", ignore_errors=True)
    found = reports("receive", "heard.wav", "-o", "best/", status=(0, 3, 4))
    return next((report for report in found if report["verified"]), None)


def steps_of(photo, mode, path):
    """When each size came, and its PSNR. The sound is cut just before a size, to find the one before that."""
    original = Image.fromarray(np.array(Image.open(photo).convert("RGB")))  # with no profile
    original.save("plain.png")
    heard, steps, seconds = heard_over(path, "plain.png", mode, LONGEST), [], LONGEST
    while seconds > 1 and (report := best_within(heard, seconds)):
        came = min(report["start_seconds"] + report["seconds"], seconds)
        decibels = psnr(Image.open(report["file"]).convert("RGB").resize(original.size, Image.LANCZOS), original, 255)
        steps = [(came, decibels)] + [step for step in steps if step[1] > decibels]
        seconds = came - 1
    return steps


def plot(found, file):
    figure = Figure(figsize=(10, 5.5), layout="constrained")
    panels = figure.subplots(2, 3, sharex=True, sharey=True)
    for panel, (name, modes) in zip(panels.flat, found.items()):
        for mode, steps in modes.items():
            seconds, decibels = [step[0] for step in steps], [step[1] for step in steps]
            panel.step(seconds + [LONGEST] * bool(steps), decibels + decibels[-1:], "o-", where="post", label=mode,
                       markevery=slice(len(steps)), markersize=4)
        panel.set_title(name.strip("`"), fontsize=9)
        panel.set(xscale="log", xlim=(1.5, LONGEST), xlabel="seconds of sound", ylabel="PSNR, dB")
        panel.set_xticks([2, 5, 10, 20, 50, 100, 200], [2, 5, 10, 20, 50, 100, 200])
        panel.grid(alpha=0.3)
        panel.label_outer()
    panels[0, 0].legend()
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "stillphone"}):
        figure.savefig(file, metadata={"Date": None, "Creator": None})


def show_after(times, path, file):
    """Puts side by side what has arrived of one sound after each of the times."""
    width, height, gap, foot = 640, 480, 10, 50
    harbour().save("harbour.png")
    heard = heard_over(path, "harbour.png", "auto", max(times))
    pen = ImageDraw.Draw(sheet := Image.new("RGB", (len(times) * (width + gap) - gap, height + foot), "white"))
    for n, seconds in enumerate(times):
        left = n * (width + gap)
        sheet.paste(Image.open(best_within(heard, seconds)["file"]).resize((width, height), Image.LANCZOS), (left, 0))
        pen.text((left + width / 2, height + foot / 2), f"after {seconds} s", "black",
                 ImageFont.truetype("DejaVuSans.ttf", 30), anchor="mm")
    sheet.save(file, quality=85)
