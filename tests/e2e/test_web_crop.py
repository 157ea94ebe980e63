"""Cropping an attached picture in a real browser, by finger, mouse and keyboard, with each back end."""
import contextlib

import numpy as np
import pytest
from PIL import Image, ImageOps
from selenium.webdriver import ActionChains, Keys

from kit import levels, psnr, reports, run, scene, until
from unit_kit import ONE_FILE, assert_accessible, browser, unit

pytestmark = [pytest.mark.web, pytest.mark.realtime]

SHOWN = """return [...document.querySelectorAll(".attached img")].map((i) => [i.naturalWidth, i.naturalHeight])"""


@contextlib.contextmanager
def telephone(back_end):
    """Gives the page, whose first telephone is #a."""
    with contextlib.ExitStack() as stack:
        address = stack.enter_context(unit("--demo")).url if back_end == "unit" else ONE_FILE
        yield stack.enter_context(browser()).open(address)


def swipe(page, start, end):
    """With a finger, between two points that are given as shares of the picture."""
    box = page.execute_script("return document.querySelector('.stage img').getBoundingClientRect().toJSON()")
    for kind, shares in ("touchStart", [start]), ("touchMove", [end]), ("touchEnd", []):
        points = [{"x": box["x"] + x * box["width"], "y": box["y"] + y * box["height"]} for x, y in shares]
        page.execute_cdp_cmd("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})


def begin_cropping(page):
    page.press("Crop")
    page.button("Use it")


def keys(page, grip, *pressed):
    page.part(f"#cropper {grip}").send_keys(*pressed)


def attached_become(page, *sizes):
    page.until(lambda: page.execute_script(SHOWN) == [list(size) for size in sizes], f"attachments of {sizes}", 20)


@pytest.mark.parametrize("back_end", ["unit", "browser"])
def test_the_part_is_cut_from_the_upright_picture_at_its_full_size(back_end):
    large, exif = scene(4000, 3000), Image.Exif()
    grain = np.random.default_rng(1).integers(0, 256, (60, 50), np.uint8)
    large.paste(Image.fromarray(np.tile(grain, (10, 10))), (700, 1700))
    exif[0x112] = 6
    large.save("large.jpg", quality=95, exif=exif)
    with telephone(back_end) as page:
        if back_end == "unit":
            page.press("✕", "#a")  # the demonstration's test card
        page.choose("1991", "#a")
        page.set("#a", mode="cable")
        page.give("#a .pictures", "large.jpg")
        begin_cropping(page)
        keys(page, ".top.left", Keys.SHIFT, Keys.RIGHT * 3, Keys.DOWN * 2)
        keys(page, ".bottom.right", Keys.SHIFT, Keys.LEFT * 6, Keys.UP * 7, Keys.NULL, Keys.LEFT * 6, Keys.UP * 7)
        keys(page, ".frame", Keys.DOWN)
        page.says("#cropper", "Chosen: 120×120")
        page.press("Use it")
        attached_become(page, (120, 120))
        report, = reports("receive", page.download("Save sound", "#a"))
    want = ImageOps.exif_transpose(Image.open("large.jpg")).crop((900, 840, 1020, 960))
    want = np.array(want.convert("L").resize((128, 128), Image.LANCZOS)) * (63 / 255)
    assert psnr(levels(report["file"]), want) > 35


def test_a_finger_draws_moves_and_pulls_the_frame_on_a_small_screen():
    scene(1000, 2000).save("tall.png")
    with browser() as page:
        for screen in (568, 320), (320, 568):
            page.be_a_phone(*screen)
            page.open().give(".pictures", "tall.png")
            begin_cropping(page)
            assert all(page.in_view(part) for part in ("#cropper", "#cropper .done", ".stage img"))
        swipe(page, (0.5, 0.5), (0.51, 0.5))
        page.says("#cropper", "Drag over")
        swipe(page, (0.7, 0.6), (0.2, 0.3))
        page.says("#cropper", "500×600")
        swipe(page, (0.45, 0.45), (0.95, 0.45))
        swipe(page, (0.5, 0.3), (0.4, 0.1))
        page.says("#cropper", "600×1000")
        assert_accessible(page)
        swipe(page, (1, 0.6), (0, 0))
        page.says("#cropper", "20×40")
        page.press("Use it")
        attached_become(page, (20, 40))
        assert page.in_view(".attached .remove") and page.in_view(".send")


def test_a_crop_stays_with_its_own_picture_until_it_is_taken_back():
    scene(400, 300).save("a.png")
    scene(800, 600, 2).save("b.png")
    with browser() as page:
        page.open().give(".pictures", "a.png", "b.png")
        attached_become(page, (400, 300), (800, 600))
        begin_cropping(page)
        ActionChains(page).drag_and_drop_by_offset(page.part("#cropper .bottom.right"), -200, -100).perform()
        size = [int(side) for side in page.says("#cropper p", "×").split()[1].split("×")]
        assert size[0] < 700 and size[1] < 550
        page.press("Use it")
        attached_become(page, (400, 300), size)
        page.execute_script("""document.querySelector(".send").click();
            [...document.querySelectorAll(".out button")].find((b) => b.textContent == "Cancel").click()""")
        attached_become(page, (400, 300), size)
        page.press("Send")
        page.press("Stop")
        page.press("Try again")
        attached_become(page, (400, 300), size)
        page.unfold(".out")
        page.says(".out .figures", "compressed: small print may be wrong")
        for leave, then in ("Cancel", size), ("Use it", (800, 600)):
            begin_cropping(page)
            page.says("#cropper", f"{size[0]}×{size[1]}")
            page.press("Whole")
            page.press(leave, "#cropper")
            until(lambda: not page.texts("#cropper"))
            attached_become(page, (400, 300), then)


def test_a_fixed_shape_keeps_the_edges_of_the_part():
    Image.new("L", (400, 400), 255).save("white.png")
    with browser() as page:
        page.open().choose("1991")
        page.set(mode="cable")
        page.give(".pictures", "white.png")
        begin_cropping(page)
        keys(page, ".bottom.left", Keys.SHIFT, Keys.UP * 5)
        page.press("Use it")
        attached_become(page, (400, 200))
        assert np.mean(levels(reports("receive", page.download("Save sound"))[0]["file"]) > 32) == 0.5


def test_a_compressed_picture_that_has_come_warns_of_its_small_print():
    scene(200, 150).save("a.png")
    run("send", "a.png", "--bytes", 300, "--mode", "cable", "-o", "call.wav")
    with browser() as page:
        page.open().give(".recording", "call.wav")
        page.button("Save picture")
        page.unfold(".in")
        page.says(".in .figures", "arrived as sent, but compressed: small print may be wrong")
