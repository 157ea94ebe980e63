"""What surrounds every test. The markers are in pytest.ini."""
import functools
import os
from pathlib import Path

import pytest

pytest.register_assert_rewrite("kit")

ONLY_IN_TEST_ALL = {"web", "proxy", "suppressor", "long"}
# The commands that `make test` does not install.
HEAVY_TOOLS = "chromium chromedriver WebKitWebDriver Xvfb zbarimg emcc node npm kamailio nft".split()
# A third of the usual share of a processor: much less, and a busy machine would starve a test until it timed out.
NICENESS = 5


def is_quick(test):
    return ONLY_IN_TEST_ALL.isdisjoint(marker.name for marker in test.iter_markers())


def is_realtime(test):
    return test.get_closest_marker("realtime") is not None


def pytest_addoption(parser):
    parser.addoption("--part", choices=["quick", "rest", "all"], default="all", help="`make test` runs the quick")


def pytest_collection_modifyitems(config, items):
    if (part := config.getoption("part")) != "all":
        config.hook.pytest_deselected(items=[test for test in items if is_quick(test) != (part == "quick")])
        items[:] = [test for test in items if is_quick(test) == (part == "quick")]
    items.sort(key=lambda test: (not is_realtime(test), not test.get_closest_marker("long")))


@functools.cache
def give_way():
    """Once for each worker."""
    os.nice(NICENESS)


def pytest_runtest_setup(item):
    """A worker that has come to the computing has no real-time test left, and gives way to those that have."""
    if not is_realtime(item):
        give_way()


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "config"))


@pytest.fixture(scope="session")
def stand_ins(tmp_path_factory):
    """A folder of commands that are named as the heavy tools. Each notes its name in the file `used`, and fails."""
    folder = tmp_path_factory.mktemp("stand-ins")
    for name in HEAVY_TOOLS:
        Path(folder, name).write_text(f"#!/bin/sh\necho {name} >>'{folder}/used'\nexit 127\n")
        Path(folder, name).chmod(0o755)
    return folder


@pytest.fixture(autouse=True)
def no_heavy_tool_in_a_quick_test(request, stand_ins, monkeypatch):
    """So a missing marker shows on a machine that has the tools, too."""
    used = stand_ins / "used"
    used.write_text("")
    if is_quick(request.node):
        monkeypatch.setenv("PATH", str(stand_ins), prepend=os.pathsep)
    yield
    assert not used.read_text(), "`make test` does not install that: give this test its marker from pytest.ini"
