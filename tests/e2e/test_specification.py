"""The program against a decoder and a sender that know only the manual's specifications."""
import runpy

import numpy as np
import pytest
from PIL import Image

from kit import ROOT, psnr, read_sound, refusal, reports, run, scene, shell, write_sound

decoder = runpy.run_path(str(ROOT / "tests/peers/spec_decoder.py"))
decode, send_any = decoder["decode"], runpy.run_path(str(ROOT / "tests/peers/spec_sender.py"))["send"]
version_3 = runpy.run_path(str(ROOT / "tests/peers/spec_voice_sender.py"))
send_voice, send_hiss = version_3["send"], version_3["send_hiss"]


def sent(source, mode, *options):
    run("send", source, "--mode", mode, *options, "-o", "call.wav")
    return read_sound("call.wav")


def assert_shows(message, source, *options):
    run("capture", source, *options, "-o", "want.png")
    shown = np.array(Image.open("want.png").convert("RGB" if "--colour" in options else "L"))
    assert np.array_equal(message.levels, np.atleast_3d(np.round(shown / 255 * (2 ** message.bits - 1))))


@pytest.mark.parametrize("mode, bits, caption, options", [
    ("cable", 8, "", "--size 40x33 --colour"),
    ("phone", 8, "สวัสดี", "--size 24x17"),
    ("noisy", 6, "six bits", "--size 33x64 --bits 6"),
    ("room", 4, "", "--size 17x24 --colour --bits 4"),
    ("mobile", 1, "x" * 200, "--size 32x32 --bits 1"),
    ("weak", 8, "", "--size 1x1")], ids=lambda value: str(value)[:8])
def test_every_mode(mode, bits, caption, options):
    scene().save("photo.png")
    message = decode(sent("photo.png", mode, *options.split(), *(["--caption", caption] if caption else [])))
    assert_shows(message, "photo.png", *options.split())
    assert (message.bits, message.caption) == (bits, caption)
    assert {(packet.mode, packet.kind, packet.call) for packet in message.packets} == {(mode, 0, 0), (mode, 1, 0)}
    assert [packet.to_come for packet in message.packets] == list(reversed(range(len(message.packets))))


def noise(side):
    Image.fromarray(np.random.default_rng(1).integers(0, 256, (side, side), np.uint8)).save("noise.png")
    return "noise.png"


def test_a_picture_that_cannot_be_predicted():
    assert_shows(decode(sent(noise(40), "mobile", "--size", "40x40")), "noise.png", "--size", "40x40")


def test_spares_of_a_second_group():
    """assemble() checks every spare against the message."""
    packets = list(decoder["read_packets"](sent(noise(128), "mobile", "--size", "128x128")))
    assert len(decoder["assemble"](packets)) == packets[0].length > 128 * 128
    assert any(packet.kind == 1 and packet.index >= 32 for packet in packets)


def test_the_code_repairs_wrong_bits():
    sound = sent("testcard", "noisy", "--size", "24x17")
    message = decode(sound + np.random.default_rng(1).normal(0, sound.std() / 4, len(sound)))
    assert_shows(message, "testcard", "--size", "24x17")


def test_a_lossy_picture_and_its_preview_are_av1():
    scene(320, 240).save("photo.png")
    message = decode(sent("photo.png", "phone", "--size", "320x240", "--colour", "--seconds", 3, "--caption", "hills"))
    assert message.caption == "hills" and message.levels is None
    assert message.av1[0] == message.preview[0] == 0x0A  # a sequence header, with a size


def test_the_released_recording():
    shell(f"sox '{ROOT}/samples/recordings/phone-testcard.flac' call.wav")
    assert_shows(decode(read_sound("call.wav")), "testcard")


@pytest.mark.parametrize("picture, options, indices", [
    (scene(48, 32), "--size 48x32 --colour", range(100, 120)),
    (Image.fromarray(np.random.default_rng(1).integers(0, 256, (100, 130), np.uint8)), "--size 130x100", range(28))],
    ids=["QPSK in colour", "16-QAM in two segments"])
def test_any_from_an_independent_sender(picture, options, indices):
    picture.save("photo.png")
    message = bytes(decoder["assemble"](list(decoder["read_packets"](sent("photo.png", "cable", *options.split())))))
    write_sound("call.wav", send_any(message, picture, 8, indices))
    report, = reports("receive", "call.wav")
    assert report["verified"] and np.array_equal(Image.open(report["file"]), picture)
    write_sound("own.wav", sent("photo.png", "any", *options.split())[:3 * 4992])
    write_sound("call.wav", send_any(message, picture, 8, range(3)))
    sketches = [Image.open(reports("receive", name, status=4)[0]["file"]) for name in ("call.wav", "own.wav")]
    assert psnr(*sketches, 255) > 30


@pytest.mark.parametrize("first", [960 * 1000, 960 * 3 + 500], ids=["16-QAM", "QPSK"])
def test_voice_from_an_independent_sender(first):
    picture, options = scene(64, 48), ["--size", "64x48", "--colour"]
    picture.save("photo.png")
    message = bytes(decoder["assemble"](list(decoder["read_packets"](sent("photo.png", "cable", *options)))))
    write_sound("call.wav", send_voice(message, picture, range(first, first + 18)), rate=16000)
    report, = reports("receive", "call.wav")
    assert report["verified"] and np.array_equal(Image.open(report["file"]), picture) and report["snr_db"] > 18


def test_syllables_and_both_bands_of_hiss_feed_one_code():
    picture = Image.fromarray(np.random.default_rng(1).integers(0, 256, (70, 80), np.uint8))
    picture.save("photo.png")
    message = bytes(decoder["assemble"](list(decoder["read_packets"](sent("photo.png", "cable", "--size", "80x70")))))
    sung = send_voice(message, picture, range(5), role=2)
    lower, both = (send_hiss(message, picture, range(512, 517), upper, role=1) for upper in (False, True))
    for pieces, status in (([both], 4), ([sung, lower], 4), ([sung, both], 0)):
        write_sound("call.wav", np.concatenate([*pieces, np.zeros(16000)]), rate=16000)
        report, = reports("receive", "call.wav", status=status)
    assert np.array_equal(Image.open(report["file"]), picture)
    write_sound("call.wav", send_hiss(message, picture, range(6), version=4), rate=16000)
    assert "needs a newer stillphone" in refusal("receive", "call.wav", status=3)


def test_the_preview_and_the_version_of_voice():
    grain = np.random.default_rng(1).integers(0, 8, (96, 128, 3), np.uint8)
    picture = Image.fromarray(np.array(scene(128, 96)) ^ grain)
    picture.save("photo.png")
    options = ["--size", "128x96", "--colour"]
    write_sound("own.wav", sent("photo.png", "voice", *options)[:8 * 6656], rate=16000)
    write_sound("call.wav", send_voice(bytes(20000), picture, range(8)), rate=16000)
    sketches = [Image.open(reports("receive", name, status=4)[0]["file"]) for name in ("call.wav", "own.wav")]
    assert psnr(*sketches, 255) > 30
    write_sound("call.wav", send_voice(bytes(20000), picture, range(8), version=4), rate=16000)
    assert "needs a newer stillphone" in refusal("receive", "call.wav", status=3)


def test_sizes_and_spare_rows_from_an_independent_sender():
    Image.fromarray(np.random.default_rng(1).integers(0, 256, (96, 128, 3), np.uint8)).save("photo.png")
    packets = (list(decoder["read_packets"](sent("photo.png", "cable", "--bytes", n))) for n in (300, 1900))
    small, large = (bytes(decoder["assemble"](each)) for each in packets)
    send_size = version_3["send_size"]
    seconds = []
    for first_spare in (2 ** 31, 2 ** 31 + 1):  # as specified, and the wrong rows
        write_sound("call.wav", np.r_[send_size(small, 77, 0, range(5)),
                                      send_size(large, 77, 1, range(5, 48), first_spare)], rate=16000)
        shell("sox -R call.wav narrow.wav sinc -2700")  # The spare rows are then a larger share of what comes.
        report, = reports("receive", "narrow.wav", "-o", f"{first_spare}/")
        assert report["verified"] and report["start_seconds"] < 1 and not report["sharpening"]
        seconds.append(report["seconds"])
    assert seconds[0] < seconds[1]
