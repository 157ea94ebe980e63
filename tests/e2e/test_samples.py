"""The sample programs."""
import csv
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from kit import BUILD, PROGRAM, run, shell, write_sound

SCOPE, LANE = BUILD / "samples/scope", BUILD / "samples/lane"
WAVES = np.array([np.sin(np.arange(1200) / 30), np.arange(1200) % 100 / 7]).T.round(3)


def table(separator=",", end="\n", cell="{}", head=("time", "a", "b")):
    rows = [head] + [(n / 400, *row) for n, row in enumerate(WAVES)]
    return "".join(separator.join(map(cell.format, row)) + end for row in rows)


def screen(content):
    Path("in.csv").write_bytes(content)
    shell(f"{SCOPE} in.csv -o out.png")
    return np.array(Image.open("out.png")) > 0


def test_traces_are_joined_and_scroll():
    still = screen(table().encode())
    assert still.shape == (256, 1024) and still[:128].any(0).all() and still[128:, 24].sum() > 120
    assert np.corrcoef(still[:128].argmax(0), WAVES[-1024:, 0])[0, 1] < -0.99
    frames = shell(f"{SCOPE} in.csv -o - --y4m | ffmpeg -i - -f rawvideo -pix_fmt gray -")
    frames = np.frombuffer(frames, np.uint8).reshape(150, 256, 1024) > 0
    assert (frames[-1] == still).all() and (frames[-2][:, 8:] == still[:, :-8]).all() and not frames[0][:, :-8].any()
    run("send", "out.png", "--mode", "cable", "-o", "call.wav")


def test_csv_as_spreadsheets_save_it():
    want = screen(table().encode())
    for content in (table(";", "\r\n").replace(".", ",").encode("utf-8-sig"), table("\t", "\r\n").encode("utf-16"),
                    b"Recording 7, bed 2\r\r" + table(end=",,\r", cell='"{}"').encode(),
                    table(cell='"{}"', head=("Zeit (s)", "µV", "b")).replace(".", ",").encode("cp1252")):
        assert (screen(content) == want).all()
    for content, cause in ((b"a\n1\nx2\n", b"in.csv: line 3"), (b"1,2,3,4,5\n", b"limit of 4"), (b"", b"no samples")):
        Path("in.csv").write_bytes(content)
        done = subprocess.run([SCOPE, "in.csv", "-o", "out.png"], capture_output=True)
        assert done.returncode == 1 and cause in done.stderr


def test_sound_onto_a_television():
    write_sound("in.wav", *[np.sin(np.arange(4000) / 200 * n) / 2 for n in (1, 2, 3, 4)])
    shell(f"{SCOPE} in.wav -o tv.s16 && {PROGRAM} capture tv.s16 --skip 0.45 --size 256x256 --fit stretch -o tv.png")
    lit = np.array(Image.open("tv.png")) > 30
    assert Path("tv.s16").stat().st_size == pytest.approx(25 * 540000, abs=1728) and not lit[:, :200].any()
    assert all(lit[64 * band:64 * band + 64, 215:250].any(0).all() for band in range(4))


def test_markings_and_centres():
    fields = []
    for far, near in (([(20, 6), (100, 6)], [(30, 5), (90, 5)]), ([(100, 5)], [(12, 5), (70, 4)]), ([(2, 7)], [])):
        field = np.full((128, 128), 20, np.uint8)
        for row, marks in ((82 - 17, far), (121 - 17, near)):
            for start, width in marks:
                field[row, start:start + width] = 50
        fields.append(b"FRAME\n" + field.tobytes())
    rows = csv.DictReader(shell(f"{LANE} - --base 5 --gain 0.5", input=b"YUV4MPEG2 W128 H128 F50:1 Cmono\n"
                                + b"".join(fields)).decode().splitlines())
    assert [[float(row[key]) for key in list(row)[2:]] for row in rows] == [
        [62.5, 62, 0.5, 5.25, 5], [38, 78, -40, 5, 25], [38, 78, -40, 5, 25]]


@pytest.mark.parametrize("light, flicker, gain, stays", [(1, 0, 0.2, True), (0.2, 0.4, 0.2, True), (1, 0, 0, False)])
def test_a_car_stays_in_a_winding_lane(light, flicker, gain, stays):
    shell(f"mkfifo motors; {BUILD}/tests/car {light} {flicker} <motors 2>worst | "
          f"{LANE} - --rate 5000000 --gain {gain} >motors")
    assert (float(Path("worst").read_text()) < 18) == stays


def test_rows_that_are_no_samples_and_columns_that_are_times():
    want = screen(table().encode())
    for content in (table() + "Total,-250.5,3\n\nMean,1,2\n", f"```csv\n{table()}```\n", table(head=("", "a", "b")),
                    table(head=()), table("   "), table(" ", head=()).replace(".", ","), table(head=("x", "a", "b")),
                    table(" | ", " |\n").replace("|\n", "|\n|---|---|---|\n", 1)):
        assert (screen(content.encode()) == want).all(), content[:60]
    Path("in.csv").write_text(table() + "Total,1,2\n")
    said = shell(f"{SCOPE} in.csv -o out.png 2>&1").decode()
    assert ("lines 2 to 1201, not the footer from line 1202; column 1 (time) is the time; "
            "column 2 (a) is trace 1") in said
    holed = screen(table().replace("\n2.0,", "\n2.0,NaN,n/a\n#,").encode())
    assert [column for column in range(1024) if not holed[:, column].any()] == [1024 - 400]


def test_times_place_the_rows():
    lit = screen(b"ms,mV\n" + b"".join(b"%d,%d\n" % (ms, ms)
                                       for ms in (*range(0, 1001, 10), *range(1500, 2001, 5)))).any(0)
    assert np.flatnonzero(np.diff(lit)).tolist() == [1024 - 802, 1024 - 401, 1024 - 202]
    assert screen(b"".join(b"%d,%d\n" % (n % 7, n) for n in range(99)))[:128].any(), "a column that falls is a trace"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_full_width_digits_are_numbers_and_names_stay_whole(encoding):
    def said(text, encoding):
        Path("a.csv").write_bytes(text.encode(encoding))
        return subprocess.run([SCOPE, "a.csv", "-o", "a.png"], capture_output=True, check=True, text=True).stderr

    assert "lines 1 to 3" in said("０，１．５\n１，－２\n２，３\n", encoding)
    assert "(x" + "電" * 7 + ")" in said("t,x" + "電" * 12 + "\n0,1\n1,2\n", encoding)
    assert "(µV)" in said("t,µV\n0,1\n1,2\n", "latin-1")
