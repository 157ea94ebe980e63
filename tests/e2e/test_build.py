"""The build, where libraries are missing or something is undefined."""
import os
import shutil
import subprocess
from pathlib import Path

import pytest

from kit import BUILD, ROOT, scene


def test_release_build_without_its_optional_libraries_says_what_it_lacks():
    shutil.copytree(BUILD / "obj", "build/obj")
    build = Path("build").resolve()
    made = subprocess.run(["make", "-C", ROOT, f"BUILD={build}", "WITHOUT=sip heif tiff gif pulse",
                           build / "stillphone"], capture_output=True, text=True)
    assert made.returncode == 0 and made.stderr.count("This build has no") == 5, made.stderr
    linked = subprocess.check_output(["readelf", "-d", build / "stillphone"], text=True)
    assert not any(name in linked for name in ("libre.", "libtiff", "libgif", "libpulse"))
    for name in ("a.png", "a.gif", "a.tiff"):
        scene().save(name)
    Path("a.heic").write_bytes(b"\0\0\0\x18ftypheic" + bytes(99))
    for words, lacking in (("capture a.png -o b.png", None), ("capture a.gif -o b.png", "giflib"),
                           ("capture a.tiff -o b.png", "libtiff"), ("capture a.heic -o b.png", "libheif"),
                           ("send a.png --call x@127.0.0.1", "libre"), ("receive --answer", "libre")):
        done = subprocess.run([build / "stillphone", *words.split()], capture_output=True, text=True)
        assert done.returncode == (1 if lacking else 0), done.stderr
        assert not lacking or f"built without {lacking}" in done.stderr


@pytest.mark.web
def test_release_build_of_the_page_stops_at_an_undefined_import():
    Path("random.c").write_text("#include <unistd.h>\n"
                                '__attribute__((export_name("draw"))) int draw(char *to)\n'
                                "{ return getentropy(to, 8); }\n")
    subprocess.run(["emcc", "--no-entry", "-sSTANDALONE_WASM", "-sERROR_ON_UNDEFINED_SYMBOLS=0", "random.c", "-o",
                    "random.wasm"], check=True, capture_output=True,
                   env=dict(os.environ, NODE_PATH="/usr/share/nodejs"))
    checked = subprocess.run(["node", ROOT / "tools/web_imports.js", "random.wasm"], capture_output=True, text=True)
    assert checked.returncode == 1 and ("getentropy" in checked.stderr or "random_get" in checked.stderr)
