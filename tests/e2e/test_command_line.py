"""Usage, help and what gets installed."""
import functools
import os
import re
import time
from pathlib import Path

import pytest

from kit import BUILD, PROGRAM, ROOT, refusal, run, scene, shell, until
from unit_kit import unit


@functools.cache
def commands():
    return re.findall(r"^  (\w+) +[A-Z]", run("--help").stdout.decode(), re.M)


@functools.cache
def whole_help(command):
    return run(command, "--help-all").stdout.decode()


def test_every_command_has_help_with_examples():
    assert len(commands()) >= 8 and re.fullmatch(rb"stillphone \d+\.\d+\.\d+\n", run("--version").stdout)
    for command in commands():
        assert f"stillphone {command}" in run(command, "--help").stdout.decode().split("Examples:")[1]


@pytest.mark.parametrize("words, cause", [
    ("fly", "no command"), ("send", "usage"), ("send testcard --mode x", "classic"), ("send testcard --rat 1", "--rat"),
    ("send testcard --level loud", "--level"), ("send testcard -o a.wav --serial b", "one of"),
    ("send testcard --size 64x64 --mode classic", "128x128"), ("recieve", "did you mean receive?"),
    ("send testcard --mdoe any", "did you mean --mode?"), ("send testcard --mode robot63", "did you mean robot36?"),
    ("receive a.wav -o out", "-o out/"), ("receive a.wav b.png", "did you mean -o b.png?"),
    ("receive - --raw", "--rate"), ("receive a.wav -o b.gif", ".png"),
    ("receive a.wav --count", "--count"), ("measure --snr 5:1", "--snr"), ("line a -o b --snr nan", "--snr"),
    ("capture testcard --size 0x9 -o a.png", "--size")])
def test_wrong_usage(words, cause):
    assert cause in refusal(*words.split(), status=2)


def test_refusals_say_what_to_try():
    run("send", "testcard", "--mode", "cable", "-o", "my call.wav")
    assert "did you mean -o call.wav?" in refusal("send", "testcard", "call.wav")
    assert "stillphone receive 'my call.wav'" in refusal("send", "my call.wav")
    Path("alsa.conf").touch()
    assert "-o call.wav" in refusal("send", "testcard", env=dict(os.environ, ALSA_CONFIG_PATH="alsa.conf"))


def test_advice_follows_the_cause_and_not_the_name_of_a_file():
    Path("words.txt").write_text("words")
    assert "give --file" in refusal("send", "words.txt", "-o", "call.wav")
    assert "give --file" not in refusal("send", "not a picture.png", "-o", "call.wav")
    scene(200, 150).save("out of memory.png")
    assert "too short" in refusal("send", "out of memory.png", "--seconds", 0.01, "-o", "call.wav", status=2)


def listed_modes(*words):
    return " ".join(re.findall(r"^    (\w.*)", run(*words).stdout.decode().split("Modes:")[1], re.M)).split()


def test_help_is_brief_and_help_all_has_the_rest():
    everything = run("--help-all").stdout.decode()
    for command in commands():
        brief, whole = (run(command, word).stdout.decode() for word in ("--help", "--help-all"))
        first, every = (re.findall(r"^  (?:-o, )?--.*", text, re.M) for text in (brief, whole))
        assert 0 < len(first) < 12 and every[:len(first)] == first and all(line in everything for line in every)
        assert ("--help-all" in brief) == (every != first)
    assert listed_modes("--help") == ["auto", "voice", "any", "vocoder", "classic"]
    assert listed_modes("--help-all") == listed_modes("send", "--help-all")
    assert len(set(listed_modes("--help-all"))) == 53


@pytest.mark.parametrize("words, mode, rate", [
    ("testcard -o a.wav", "classic", 8000), ("testcard --caption Hi -o a.wav", "any", 8000),
    ("testcard --size 64x64 --seconds 9 -o a.wav", "any", 8000), ("--text Hi -o a.wav", "voice", 16000),
    ("--text Hi --mode any -o a.ogg", "any", 48000)])
def test_the_defaults_that_help_states(words, mode, rate):
    assert f": {mode}, " in run("send", *words.split()).stderr.decode()
    assert int(shell(f"soxi -r {words.split()[-1]}")) == rate
    assert str(rate) in re.search(r"--rate .*", run("send", "--help-all").stdout.decode())[0]


def test_release_build_installs_and_exports_only_its_own_names():
    shell(f"make -C {ROOT} install PREFIX=/opt/x DESTDIR={Path.cwd()}")
    assert "ExecStart=/opt/x/bin/stillphone" in Path("opt/x/lib/systemd/system/stillphone.service").read_text()
    assert shell("opt/x/bin/stillphone loopback --json").startswith(b'{"mode": "classic"')
    names = shell("nm -D --defined-only --format=just-symbols opt/x/lib/libstillphone.so").decode().split()
    headers = list(Path("opt/x/include/stillphone").glob("*/*.h"))
    assert set(names) == set(re.findall(r"STILL_API [^(#]*?(still_\w+)\(", "".join(h.read_text() for h in headers)))
    for header in headers:
        shell(f"cc -std=c11 -Wall -Werror -Iopt/x/include/stillphone -fsyntax-only -x c {header}")
    manual = Path("opt/x/share/man/man1/stillphone.1").read_text()
    assert all(f".SS {name}" in manual for name in commands()) and "ptt\\-lead" in manual and "robot36" in manual
    Path("relay.c").write_text(re.search(r"```c\n(.*?)```", (ROOT / "docs/library.md").read_text(), re.S)[1])
    for own in ("codec/error.h", "codec/picture.h", "rx/rx.h"):
        Path(own).parent.mkdir(exist_ok=True)
        Path(own).write_text("#error the program's own header was taken for the library's\n")
    for found_in in ("opt/x/include", "opt/x/include/stillphone"):
        shell(f"cc -std=c11 -Wall -Wextra -Werror -o relay relay.c -I. -I{found_in} -Lopt/x/lib -lstillphone")
    assert shell(f"LD_LIBRARY_PATH=opt/x/lib ./relay {ROOT}/samples/pictures/hills.png").startswith(b"verified")
    for sample in ("lane", "scope"):
        shell(f"cc -o {sample} opt/x/share/doc/stillphone/samples/{sample}/*.c -Iopt/x/include/stillphone -Lopt/x/lib "
              "-lstillphone -lsndfile")


@pytest.mark.parametrize("line, offered", [
    ("re", ["receive"]), ("send --mode robot3", ["robot36"]), ("send --ou", ["--output"]),
    ("watch --rule o", ["original"]), ("send --ptt-l", ["--ptt-lead"]), ("unit --mode au", ["auto"])])
def test_completion(line, offered):
    assert shell(f"source {ROOT}/tools/completion.bash; COMP_WORDS=(stillphone {line}) COMP_CWORD={len(line.split())}; "
                 f"_stillphone {PROGRAM}; echo ${{COMPREPLY[*]}}").decode().split() == offered


@pytest.mark.parametrize("page", ["README.md", *sorted(f"docs/{path.name}" for path in (ROOT / "docs").glob("*.md"))])
def test_the_manual_is_true_to_the_program(page):
    """Indented commands run. Those in fences need hardware, so only their options are checked."""
    text = (ROOT / page).read_text()
    for target in re.findall(r"\]\((?!http)([^)#]+)", text):
        assert ((ROOT / page).parent / target).exists(), target
    for command, rest in re.findall(r"stillphone (\w+)([^|`#\n]*)", text):
        for option in re.findall(r" (--[a-z-]+)", rest) if command in commands() else []:
            assert "--help" in option or option + " " in whole_help(command), (command, option)
    scene(400, 300).save("photo.jpg")
    if page == "README.md":  # the other pages are installed, and must need no checkout
        Path("build").symlink_to(BUILD)
    for line in re.findall(r"^    ((?:build/)?stillphone (?!unit|devices).*)", text, re.M):
        shell(f"set -o pipefail; PATH={BUILD}:$PATH; {line}\n[[ $? = [04] ]]")


def test_one_table_names_the_releases_and_ends_with_this_one():
    table = ROOT / "docs/releases.md"
    releases = re.findall(r"^\| (\d+\.\d+\.\d+) \|", table.read_text(), re.M)
    assert run("--version").stdout.decode() == f"stillphone {releases[-1]}\n"
    any_release = re.compile(rf"(?<![\d.])({'|'.join(map(re.escape, releases))})(?!\.?\d)|[Rr]elease\s+\d")
    pages = {ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("docs/*.in"), *ROOT.glob("web/page/*.html")}
    assert [page.name for page in pages - {table} if any_release.search(page.read_text())] == []


@pytest.mark.realtime
def test_the_readme_has_no_other_command():
    """The test above runs the program's, and this suite is `make test`."""
    commands = re.findall(r"^    ([^#\n]+?) *(?:#.*)?$", (ROOT / "README.md").read_text(), re.M)
    assert [line for line in commands if not re.match("build/stillphone (?!unit)", line)] == [
        "make demo", "make test", "build/stillphone unit --demo"]
    with unit("--demo") as u:
        u.post("settings?mode=cable")
        u.post("send")
        until(lambda: u.pictures("b"))


@pytest.mark.realtime
def test_release_build_makes_the_demonstration():
    start = time.time()
    said = shell(f"make -C {ROOT} demo 2>&1")
    assert b"failed in" not in said  # as PortAudio says of a card that goes while it is in use
    for name in ("mobile.png", "cards.png", "classic.png", "scope.svg"):
        assert (BUILD / "demo" / name).stat().st_mtime > start
