"""The simulated line, measured from outside, and the commands that are built on it."""
import csv
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from kit import read_sound, reports, run, shell, write_sound


def through(sound, *options):
    write_sound("in.wav", sound)
    run("line", "in.wav", "-o", "out.wav", *options)
    return read_sound("out.wav")


def tone(hz, seconds=4):
    return 0.1 * np.sqrt(2) * np.sin(2 * np.pi * hz * np.arange(8000 * seconds) / 8000)


def power_db(sound, low=0, high=4000):
    hz = np.fft.rfftfreq(len(sound), 1 / 8000)
    return 10 * np.log10(2 * np.sum(abs(np.fft.rfft(sound)[(hz >= low) & (hz <= high)]) ** 2) / len(sound) ** 2)


@pytest.mark.parametrize("snr, options", [(0, []), (20, []), (10, ["--tilt", 12, "--band"])])
def test_snr_is_calibrated_whatever_silence_surrounds_the_signal(snr, options):
    sound = np.r_[np.zeros(40000), tone(3000, 20), np.zeros(40000)]
    clean = through(sound, *options)
    noise = through(sound, "--snr", snr, *options) - clean
    assert power_db(clean[41000:199000]) - power_db(noise, 300, 3400) == pytest.approx(snr, abs=0.1)


def test_the_seed_decides_the_damage():
    first, again, other = (through(tone(1000), "--preset", "shortwave", "--seed", seed) for seed in (5, 5, 6))
    assert (first == again).all() and (first != other).any()


@pytest.mark.parametrize("options, hz", [(["--shift", -40], 960), (["--ppm", 5000], 1000 / 1.005)])
def test_frequency_and_clock(options, hz):
    assert abs(np.fft.rfft(through(tone(1000), *options), 80000)).argmax() / 10 == pytest.approx(hz, abs=0.15)


@pytest.mark.parametrize("options, hz, db", [(["--band"], 300, -3), (["--band"], 3400, -3), (["--band"], 1800, 0),
                                             (["--tilt", 6], 300, 3), (["--tilt", 6], 3400, -3), (["--gain", 6], 1, 6)])
def test_frequency_response(options, hz, db):
    assert power_db(through(tone(hz), *options)[8000:24000]) + 20 == pytest.approx(db, abs=0.2)


def test_echo_and_room():
    click = np.r_[0.9, np.zeros(8000)]
    assert through(click, "--echo", "3:-20")[[0, 24]] == pytest.approx([0.9, 0.09], abs=0.001)
    room = through(click, "--room", 0.6)
    assert power_db(room[24:824]) - power_db(room[1624:2424]) == pytest.approx(20, abs=1.5)


def test_interference():
    sound = tone(1000, 20)
    assert power_db(through(sound, "--hum", -20), 40, 160) == pytest.approx(-40, abs=0.1)
    assert 60 * 15 < np.sum(abs(through(sound, "--clicks", 5) - sound) > 0.001) < 140 * 16
    assert through(sound, "--clip", 0).max() == pytest.approx(0.1, abs=0.001)
    broken = through(sound, "--dropout", "1:0.5", "--cut", "3:0.25")
    assert len(broken) == len(sound) - 2000 and not broken[8000:12000].any() and broken[12001]


def test_lost_packets_are_concealed_and_a_jitter_buffer_slips():
    sound = np.random.default_rng(1).normal(0, 0.1, 8000 * 60)
    lossy = through(sound, "--loss", 10).reshape(-1, 160)
    lost = abs(lossy - sound.reshape(-1, 160)).max(1) > 0.001
    assert lost.mean() == pytest.approx(0.1, abs=0.025) and 0.03 < lossy[lost].std() < 0.08
    assert lost.sum() / np.sum(np.diff(lost * 1) == 1) == pytest.approx(1.5, abs=0.2)
    slipped = through(sound, "--jitter", 4)
    delays = [np.correlate(slipped[at:at + 1200], sound[at:at + 160]).argmax() for at in range(0, 478000, 800)]
    slips = abs(np.diff(delays))[np.diff(delays) != 0]
    assert 8 <= len(slips) <= 24 and 24 <= np.median(slips) <= 160


@pytest.mark.parametrize("law, name", [("ulaw", "ul"), ("alaw", "al")])
def test_g711_gives_levels_that_sox_keeps(law, name):
    sound = np.random.default_rng(1).normal(0, 0.1, 8000)
    coded = through(sound, "--codec", law)
    shell(f"sox -D out.wav x.{name} && sox -r 8000 -c 1 x.{name} -b 16 -e signed back.wav")
    assert abs(read_sound("back.wav") - coded).max() < 1e-4 and 35 < power_db(sound) - power_db(coded - sound) < 40


def test_measure_gives_one_result_in_every_form():
    rows = reports("measure", "--snr", "4:12:8", "--trials", 3, "--csv", "t.csv", "--plot", "p.svg")
    noisy, clean = rows
    assert noisy["bit_error_low"] < noisy["bit_error_rate"] < noisy["bit_error_high"] < noisy["theory_bit_error_rate"]
    assert clean["bit_error_rate"] == 0 and clean["picture_error_high"] == pytest.approx(0.5615, abs=0.001)
    table = list(csv.DictReader(Path("t.csv").read_text().splitlines()))
    assert float(table[0]["bit_error_rate"]) == pytest.approx(noisy["bit_error_rate"], rel=1e-4)
    assert "bits, in theory" in "".join(ElementTree.parse("p.svg").getroot().itertext())


def test_loopback_saves_both_pictures():
    report, = reports("loopback", "--snr", 5, "-o", "both.png", status=4)
    both = np.array(Image.open("both.png"))
    assert 0 < report["wrong_pixels"] == np.sum(both[:, :128] != both[:, -128:])
