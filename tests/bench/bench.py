"""Prints every figure that docs/performance.md quotes, as Markdown. `make bench` runs it."""
import argparse
import gzip
import importlib.util
import os
import re
import resource
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from PIL import Image

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "e2e"))
from calls import PATHS, amr, codec2, meeting, opus  # noqa: E402
from kit import (BUILD, PROGRAM, free_port, other_sounds, psnr, read_sound, reports, run, running, shell,  # noqa: E402
                 sound_cards, write_sound)
from sharpening import plot, show_after, steps_of  # noqa: E402
from sip_kit import bad_network  # noqa: E402
from unit_kit import browser, static_host, unit  # noqa: E402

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
    shell(f"{PROGRAM} line clean.raw --raw --rate 8000 --snr 30 -o one.raw; cat {'one.raw ' * 10} >ten")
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
        ["`watch`: digitizing every field, and the room rule", f"{4 / cpu(f'{PROGRAM} watch camera.s16'):.0f}", "", ""],
        ["hacktv, PAL with colour", f"{4 / cpu(hacktv + ' >/dev/null', 1):.1f}", "", ""]])


# mode: its line, and an SNR at which it is still too poor
FAST = {"cable": ("cable", 26), "phone": ("phone", 16), "noisy": ("noisy", 8), "room": ("room", 9),
        "mobile": ("noisy", 0), "weak": ("weak", -2)}


def seconds_of(*words):
    return len(run("send", *words, "--raw", "-o", "-").stdout) / 16000


def threshold(photo, mode, snr, *line):
    """The least SNR at which 99 of 100 pictures are exact."""
    while any(reports("measure", photo, "--mode", mode, *line, "--snr", snr, "--trials", trials)[0][
            "picture_error_rate"] > 0.01 for trials in (6, 100)):
        snr += 0.25
    return snr


def fast(photos):
    rows = []
    for mode, (line, poor) in FAST.items():
        run("send", *photos, "--mode", mode, "-o", "all.wav")
        run("line", "all.wav", "--preset", line, "-o", "heard.wav")
        run("send", photos[0], "--mode", mode, "-o", "one.wav")
        one, seconds = read_sound("one.wav"), [seconds_of(photo, "--mode", mode) for photo in photos]
        rows.append([f"`{mode}`", f"{np.mean(seconds):.1f} s", f"`{line}`",
                     f"{threshold(photos[0], mode, poor, '--preset', line)} dB",
                     f"{20 * np.log10(abs(one).max() / one.std()):.1f} dB",
                     f"{sum(seconds) / cpu(f'{PROGRAM} receive heard.wav -o out/'):.0f}"])
    table("Fast modes", ["mode", "mean time", "line", "99 of 100 exact from", "peak over RMS",
                         "decoding, times real time"], rows)
    table("Fast modes on two fading paths: exact pictures of 40, at 20 dB", ["mode", "0.1 Hz", "0.5 Hz", "1 Hz"], [
        [f"`{mode}`", *[round(40 - 40 * reports("measure", photos[0], "--mode", mode, "--band", "--fade", hz, "--snr",
                                                20, "--trials", 40)[0]["picture_error_rate"]) for hz in (0.1, 0.5, 1)]]
        for mode in ("noisy", "room", "mobile", "weak")])


LINES = {
    "G.711 by internet": "--preset cable --loss 2 --jitter 6", "worn telephone line": "--preset phone",
    "room": "--preset room", "FM or SSB radio": "--band --snr 14 --shift 150",
    "short wave": "--band --snr 10 --fade 1 --shift 35", "weak short wave": "--band --snr -1 --fade 1 --shift 35"}


def paths(photos):
    def simulated(options):
        return lambda sound: run("line", "call.wav", "-o", "line.wav", *options.split()) and read_sound("line.wav")
    rows, every = [], {**PATHS, **{f"{name}: `{line}`": simulated(line) for name, line in LINES.items()}}
    for name, path in every.items():
        times, spent = [], 0
        receive = f"{PROGRAM} receive heard.wav -o one.png"
        for photo in photos:
            run("send", photo, "--mode", "any", "-o", "call.wav")
            write_sound("heard.wav", sound := path(read_sound("call.wav")))
            for report in reports("receive", "heard.wav", status=(0, 3, 4)):
                if report["verified"]:
                    times.append(report["start_seconds"] + report["seconds"])
                    write_sound("heard.wav", sound[:int(8000 * (times[-1] + 1))])
                    spent += cpu(receive, 1)
        rows.append([name, f"{len(times)} of {len(photos)}", f"{np.mean(times):.1f} s", f"{sum(times) / spent:.0f}",
                     megabytes(receive)])
    table("Any: seconds until exact", ["path", "exact", "mean time", "decoding, times real time", "memory"], rows)


def voice(photos):
    rate, photos = 16000, photos[:3]

    def simulated(options):
        return lambda sound, rate: (run("line", "start.wav", "-o", "line.wav", *options.split())
                                    and read_sound("line.wav"))

    def cross(path, seconds, mode):
        times, spent = [], 0
        for photo in photos:
            run("send", photo, "--bits", 6, "--mode", mode, "--rate", rate, "-o", "call.wav")
            write_sound("start.wav", sound := read_sound("call.wav")[:seconds * rate], rate=rate)
            write_sound("heard.wav", path(sound, rate), rate=rate)
            before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
            found = reports("receive", "heard.wav", "--count", 1, status=(0, 3, 4))
            if found and found[0]["verified"]:
                times.append(found[0]["start_seconds"] + found[0]["seconds"])
                spent += sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
        if len(times) < len(photos):
            return f"{len(times)} of {len(photos)} in {seconds} s", ""
        return f"{np.mean(times):.1f} s", f"{sum(times) / spent:.0f}"

    every = {"Opus at 24 kbit/s, the neural suppressor GTCRN": (meeting, 45),
             **{name: (path, 150 if "5.9" in name else 45) for name, path in PATHS.items()},
             **{f"`{line}`": (simulated(line), 60)
                for line in ("--preset cable", "--preset room", "--band --snr 10 --fade 1 --shift 35")}}
    table("Voice beside any", ["path", "`any`", "`voice`", "decoding `voice`, times real time"],
          [[name, cross(*how, "any")[0], *cross(*how, "voice")] for name, how in every.items()])


def vocoder(photos):
    def room(sound):
        write_sound("start.wav", sound)
        run("line", "start.wav", "-o", "line.wav", "--preset", "room")
        return read_sound("line.wav")

    def seconds_until(path, most, *words):
        """A mean of five sendings."""
        times = []
        for _ in range(5):
            run("send", *words, "--rate", 8000, "-o", "call.wav")
            write_sound("heard.wav", path(read_sound("call.wav")[:most * 8000] / 2))
            shell("rm -rf in")
            found = reports("receive", "heard.wav", "-o", "in/", status=(0, 3, 4))
            times += [report["start_seconds"] + report["seconds"] for report in found if report["verified"]]
        return np.mean(times) if len(times) == 5 else np.nan

    def row(path):
        text = "--text", "All well. We need water and insulin. Bridge is out."
        times = [seconds_until(path, 30, *text, "--mode", "vocoder"), seconds_until(path, 40, *text, "--mode", "auto"),
                 seconds_until(path, 60, photos[0], "--bytes", 500, "--mode", "vocoder")]
        rate = 8 * 2000 / seconds_until(path, 160, "noise.bin", "--file", "--mode", "vocoder")
        return [f"{seconds:.1f} s" for seconds in times] + [f"{rate:.0f} bit/s"]

    Path("noise.bin").write_bytes(np.random.default_rng(1).bytes(2000))
    every = {"Codec 2 at 3200 bit/s, as in M17": lambda sound: codec2(sound, 3200),
             "Codec 2 at 1600 bit/s": lambda sound: codec2(sound, 1600),
             "AMR at 4.75 kbit/s": lambda sound: amr(sound, 4.75, 0.03),
             "Opus at 6 kbit/s": lambda sound: opus(sound, 6, 0.03),
             "Opus at 24 kbit/s, the neural suppressor GTCRN": lambda sound: meeting(sound, 8000),
             "`--preset room`": room}
    table("Vocoder", ["path", "a text", "a text in `auto`", "a first picture", "a file"],
          [[name, *row(path)] for name, path in every.items()])


def sharpen(photos):
    def room(sound, rate):
        write_sound("start.wav", sound, rate=rate)
        run("line", "start.wav", "-o", "line.wav", "--preset", "room")
        return read_sound("line.wav")

    def cell(steps):
        return "; ".join(f"{decibels:.1f} dB at {seconds:.0f} s" for seconds, decibels in steps) or "nothing"

    every = {"Opus at 24 kbit/s, the neural suppressor GTCRN": meeting, **PATHS, "`--preset room`": room}
    found = {name: {mode: steps_of(photos[0], mode, path) for mode in ("voice", "auto")}
             for name, path in every.items()}
    table("Sharpening", ["path", "`voice`", "`auto`"],
          [[name, cell(steps["voice"]), cell(steps["auto"])] for name, steps in found.items()])
    plot(found, BUILD / "sharpen.svg")
    show_after((5, 20, 90), PATHS["Opus at 24 kbit/s, noise suppressor"], BUILD / "sharpen.jpg")


def live(photos):
    wide = np.array(Image.open(photos[0]).convert("L").resize((512, 512)))
    views, rows = [wide[20:260, 60 + n:380 + n] for n in range(60)], []
    Path("film.y4m").write_bytes(b"YUV4MPEG2 W320 H240 F1:1 Ip A1:1 Cmono XCOLORRANGE=FULL\n"
                                 + b"".join(b"FRAME\n" + view.tobytes() for view in views))
    for every in (3, 5):
        run("send", "film.y4m", "--every", every, "-o", "call.wav")
        sound = np.r_[read_sound("call.wav"), np.zeros(16000)]
        write_sound("heard.wav", PATHS["Opus at 24 kbit/s, noise suppressor"](sound, 16000), rate=16000)
        whole = [Image.open(report["file"]).convert("L")
                 for report in reports("receive", "heard.wav", "-o", "live/", status=(0, 4)) if report["verified"]]
        likeness = [max(psnr(picture.resize((320, 240), Image.LANCZOS), view, 255) for view in views)
                    for picture in whole]
        rows.append([f"{every} s", f"{len(whole)} of {60 // every}", "x".join(map(str, whole[0].size)),
                     f"{np.mean(likeness):.1f} dB"])
    table("Live pictures", ["`--every`", "pictures that came whole", "size", "PSNR"], rows)


def coding(photos):
    def mean_psnr(*words):
        figures = [reports("loopback", photo, "--mode", *words)[0]["psnr_db"] for photo in photos]
        return f"{np.mean([figure for figure in figures if figure]):.1f} dB"
    cut = []
    for n, photo in enumerate(photos):
        run("capture", photo, "-o", f"{n}.pgm")
        run("send", photo, "--mode", "noisy", "-o", "one.wav")
        write_sound("part.wav", read_sound("one.wav")[:int(0.4 * len(read_sound("one.wav")))])
        cut.append(reports("compare", f"{n}.pgm", reports("receive", "part.wav", status=4)[0]["file"])[0]["psnr_db"])
    send = f"{PROGRAM} send {' '.join(f'{n}.pgm' for n in range(len(photos)))} -o all.wav --mode"
    table("Coding", ["what", "mean"], [
        ["coding an exact picture, with its `cable` sound", f"{cpu(send + ' cable') / len(photos) * 1000:.0f} ms"],
        ["receiving and decoding it", f"{cpu(f'{PROGRAM} receive all.wav -o out/') / len(photos) * 1000:.0f} ms"],
        ["coding for `phone --seconds 1`", f"{cpu(send + ' phone --seconds 1', 1) / len(photos) * 1000:.0f} ms"],
        ["PSNR of that picture", mean_psnr("phone", "--seconds", 1)],
        ["PSNR of 320x240 in colour, `phone --seconds 5`",
         mean_psnr("phone", "--seconds", 5, "--size", "320x240", "--colour")],
        ["PSNR of `noisy`, cut off after 40 %", f"{np.mean(cut):.1f} dB"]])


MOBILE = "AMR at 12.2 kbit/s, noise suppressor"


def photo(photos):
    rows = []
    for path in photos:
        Image.fromarray(np.array(original := Image.open(path).convert("RGB"))).save("plain.png")  # with no profile
        seconds = cpu(f"{PROGRAM} send plain.png --photo --mode cable -o one.wav", 1)
        run("send", "plain.png", "--photo", "-o", "call.wav")
        write_sound("heard.wav", PATHS[MOBILE](read_sound("call.wav")[:480000]))
        report, = reports("receive", "heard.wav")
        rows.append([f"{path.stem}, {original.width}x{original.height}", f"{report['width']}x{report['height']}",
                     f"{psnr(Image.open(report['file']).resize(original.size, Image.LANCZOS), original, 255):.1f} dB",
                     f"{seconds:.1f} s", f"{report['start_seconds'] + report['seconds']:.0f} s"])
    table("Photographs", ["photograph", "arrives as", "PSNR", "coding", "over a mobile call"], rows)


# Runs the page's own worker script on the page's thread, since Chromium can slow only that one.
DECODE = """const [done] = arguments; (async () => {
    const replies = [];
    const job = async (job, what) => { await window.onmessage({data: {job, what}}); return replies.pop().result; };
    window.postMessage = (reply) => replies.push(reply);
    await import("./worker.js");
    await job("start", await (await fetch("core.wasm")).arrayBuffer());
    await job("load", {name: "media.wasm", bytes: await (await fetch("media.wasm")).arrayBuffer()});
    const bytes = await document.querySelector("#bench").files[0].arrayBuffer(), file = {size: bytes.byteLength};
    file.slice = (from, to) => bytes.slice(from, to);
    window.FileReaderSync = class { readAsArrayBuffer(piece) { return piece; } };
    let least = Infinity, longest = 0;
    for (let round = 0; round < 3; round++) {
        const start = performance.now();
        await job("beginRecording", {file, track: 0});
        for (let before = start; await job("readRecording") !== null; before = performance.now())
            longest = Math.max(longest, performance.now() - before);
        if (await job("endRecording")) return done(null);
        least = Math.min(least, performance.now() - start);
    }
    done([least / 1000, longest / 1000]);
})()"""


def web(photos):
    rows = []
    with static_host() as (address, _, _), browser() as page:
        page.set_script_timeout(300)
        for mode, line in (("voice", "G.711 by internet"), ("any", "G.711 by internet"), ("any", "weak short wave"),
                           ("noisy", "FM or SSB radio"), ("martin1", "FM or SSB radio")):
            run("send", photos[0], "--mode", mode, "-o", "call.wav")
            run("line", "call.wav", "-o", "line.wav", *LINES[line].replace("150", "40").split())
            report, = reports("receive", "line.wav")
            seconds = report["start_seconds"] + report["seconds"] + 1
            shell(f"sox line.wav heard.wav trim 0 {seconds}")
            figures = []
            for slowdown in (1, 4):
                page.get(address)
                page.execute_script("document.body.append(Object.assign(document.createElement('input'), "
                                    "{id: 'bench', type: 'file'}))")
                page.give("#bench", "heard.wav")
                page.execute_cdp_cmd("Emulation.setCPUThrottlingRate", {"rate": slowdown})
                figures.append(page.execute_async_script(DECODE))
            native = cpu(f"{PROGRAM} receive heard.wav -o one.pgm", 5) - cpu(f"{PROGRAM} --version", 5)
            rows.append([f"`{mode}`, {line}", f"{figures[0][0] / native:.1f}", f"{seconds / figures[1][0]:.1f}",
                         f"{figures[1][1]:.2f} s"])
    table("In a browser",
          ["sound", "time, against the program's", "slowed 4 times: times real time", "its longest step"], rows)
    sizes = {path.name: len(gzip.compress(path.read_bytes())) / 1000 for path in (BUILD / "web").iterdir()}
    later = {"the photo coder": sizes.pop("coder.wasm"), "the decoders of recordings": sizes.pop("media.wasm")}
    first = sum(size for name, size in sizes.items() if name not in ("stillphone.html", "licences.txt"))
    table("The page's size, gzipped", ["what", "figure"],
          [[name, f"{size:.0f} kB"] for name, size in {"what listening needs": first, **later}.items()])


def sip(photos):
    def seconds(port, path):
        return float(re.search(rb"delivered, (\S+) s",
                               run("send", path, "--call", f"sip:x@127.0.0.1:{port}").stderr)[1])
    port = free_port()
    far = running("receive", "--answer", "--listen", f":{port}", "--quiet", "-o", "out/")
    with far, bad_network(port) as (relay, _):
        time.sleep(1)
        rows = [[name, *(f"{how(times):.1f} s" for how in (np.mean, max))] for name, times in (
            ("clean", [seconds(port, path) for path in photos]),
            ("3 % of packets lost, and 3 % out of order", [seconds(relay, path) for path in photos]))]
    table("SIP: from the answer until delivered", ["network", "mean", "longest"], rows)


def sstv(photos):
    rows = []
    for mode in ("martin1", "scottie1", "robot36", "pd120"):
        run("send", photos[0], "--mode", mode, "-o", "one.wav")
        run("line", "one.wav", "--snr", 15, "-o", "heard.wav")
        rows.append([f"`{mode}`", *[f"{reports('loopback', photos[0], '--mode', mode, *line.split())[0]['psnr_db']:.1f}"
                                    for line in ("--snr 50", "--snr 15", "--snr 5", "--snr 30 --shift 60 --ppm 500")],
                     f"{len(read_sound('one.wav')) / 8000 / cpu(f'{PROGRAM} receive heard.wav -o out/'):.0f}"])
    table("SSTV: PSNR in dB", ["mode", "SNR 50 dB", "15 dB", "5 dB", "30 dB, 60 Hz and 500 ppm off",
                               "decoding, times real time"], rows)


def endurance(photos):
    modes = ["classic", "any", *FAST, "martin2", "robot36", "pd120"]
    parts = [other_sounds(120)]
    for n, mode in enumerate(modes):
        run("send", photos[n % len(photos)], "--mode", mode, "-o", "one.wav")
        parts += [read_sound("one.wav"), np.zeros(4000 * n)]
    write_sound("mixed.wav", np.concatenate(parts))
    rounds = int(np.ceil(36000 * 8000 / sum(map(len, parts))))
    shell("sox mixed.wav -t s16 mixed.raw")

    def listen(count):
        return megabytes(f"{PROGRAM} receive - --raw --rate 8000 -o out/ --json >found",
                         f"for n in $(seq {count}); do cat mixed.raw; done | "
                         f"{PROGRAM} line - --raw --rate 8000 --snr 35 --signal-level -15 -o -")
    first, last, found = listen(2), listen(rounds), Path("found").read_text()
    write_sound("other.wav", other_sounds(3600))
    table("Endurance", ["what", "figure"], [
        ["ten hours of every kind of mode, speech, music and noise: pictures sent", rounds * len(modes)],
        ["found, and complete", f"{len(found.splitlines())}, " + str(found.count('"complete": true'))],
        ["memory after 20 minutes, and after ten hours", f"{first}, {last}"],
        ["pictures in an hour of speech, music and noise", len(reports("receive", "other.wav", status=(0, 3, 4)))],
        ["listening to that for every mode, share of a core",
         f"{cpu(f'{PROGRAM} receive other.wav; true', 1) / 3600:.1%}"]])


def idle(photos):
    with sound_cards() as (env, _), unit("--device", "line_a", env=env) as u:
        def figures():
            stat = Path(f"/proc/{u.process.pid}/stat").read_text().split()
            return (int(stat[13]) + int(stat[14])) / os.sysconf("SC_CLK_TCK"), int(stat[23]) * os.sysconf("SC_PAGESIZE")
        time.sleep(60)
        before = figures()
        time.sleep(120)
        after = figures()
    table("An idle unit on a stereo card at 48 kHz", ["what", "figure"], [
        ["share of a core", f"{(after[0] - before[0]) / 120:.1%}"],
        ["memory after one minute, and after three", f"{before[1] / 2 ** 20:.1f} MB, {after[1] / 2 ** 20:.1f} MB"]])


SECTIONS = {section.__name__: section
            for section in (paths, voice, vocoder, sharpen, live, photo, web, sip, classic, fast, coding, sstv, video,
                            endurance, idle)}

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
