#!/bin/sh
# Usage: packages.sh [--list] GROUP...     (core, build, web, demo, test, test-all, lint, bench, fuzz, deb)
# Installs the Debian or Ubuntu packages that the groups lack, saying so first. With --list, or on another
# system, it only says what is missing.
set -eu

# Each entry is PACKAGE:PROBE. The probe tells, on any system, whether the thing is there:
# c=command, p=pkg-config module, y=Python module, f=file under /usr.
core="gcc:c=cc libc6-dev:f=include/stdio.h pkg-config:c=pkg-config libkissfft-dev:p=kissfft-float zlib1g-dev:p=zlib
libaom-dev:p=aom libdav1d-dev:p=dav1d libsodium-dev:p=libsodium libutf8proc-dev:p=libutf8proc"
build="$core libsndfile1-dev:p=sndfile portaudio19-dev:p=portaudio-2.0 libserialport-dev:p=libserialport
libsoxr-dev:p=soxr libpng-dev:p=libpng libjpeg-dev:p=libjpeg libwebp-dev:p=libwebpdemux libexif-dev:p=libexif
libmicrohttpd-dev:p=libmicrohttpd liblcms2-dev:p=lcms2 libmpg123-dev:p=libmpg123"
# The Makefile does without these. They are installed with the group build, where apt has them.
optional="libre-dev:p=libre libheif-dev:p=libheif libtiff-dev:p=libtiff-4 libgif-dev:p=libgif libpulse-dev:p=libpulse"
# ImageMagick is known by mogrify, since other programs are called convert too.
test="libcmocka-dev:p=cmocka libspandsp-dev:p=spandsp python3-pytest:y=pytest python3-pytest-xdist:y=xdist
python3-pytest-timeout:y=pytest_timeout python3-numpy:y=numpy python3-pil:y=PIL sox:c=sox ffmpeg:c=ffmpeg
imagemagick:c=mogrify procps:c=pgrep socat:c=socat age:c=age tesseract-ocr:c=tesseract
tesseract-ocr-eng:f=share/tesseract-ocr/*/tessdata/eng.traineddata fonts-dejavu-core:f=share/fonts/*/DejaVuSans.ttf
hacktv:c=hacktv espeak-ng:c=espeak-ng pulseaudio:c=pulseaudio libasound2-plugins:f=lib*/*/libasound_module_pcm_pulse.so
python3-selenium:y=selenium python3-gammu:y=gammu iproute2:c=ss
baresip-core:c=baresip sip-tester:c=sipp libhamlib-utils:c=rigctld pulseaudio-utils:c=pactl time:f=bin/time
colord-data:f=share/color/icc/colord/AdobeRGB1998.icc libsox-fmt-base:f=lib*/*/sox/libsox_fmt_amr_nb.so
libopencore-amrnb-dev:p=opencore-amrnb libopencore-amrwb0:f=lib*/*/libopencore-amrwb.so.0
libvo-amrwbenc0:f=lib*/*/libvo-amrwbenc.so.0 libopus0:f=lib*/*/libopus.so.0 libspeexdsp1:f=lib*/*/libspeexdsp.so.1
libcodec2-dev:p=codec2"
# What `make test-all` adds, with the group web. tests/e2e/conftest.py keeps these from the quick tests.
test_all="chromium:c=chromium chromium-driver:c=chromedriver zbar-tools:c=zbarimg npm:c=npm
webkit2gtk-driver:c=WebKitWebDriver xvfb:c=Xvfb gstreamer1.0-plugins-good:f=lib*/*/gstreamer-1.0/libgstpulseaudio.so
kamailio:f=sbin/kamailio nftables:f=sbin/nft"
demo="ffmpeg:c=ffmpeg sox:c=sox libsox-fmt-base:f=lib*/*/sox/libsox_fmt_amr_nb.so"
# PulseAudio would push PipeWire off a desktop that has it.
command -v pipewire >/dev/null ||
    demo="$demo pulseaudio:c=pulseaudio libasound2-plugins:f=lib*/*/libasound_module_pcm_pulse.so"
web="emscripten:c=emcc cmake:c=cmake perl:c=perl esbuild:c=esbuild nodejs:c=node dpkg-dev:c=dpkg-source"
lint="clang-format:c=clang-format clang-tidy:c=clang-tidy shellcheck:c=shellcheck flake8:y=flake8
eslint:c=eslint node-typescript:c=tsc"
bench="python3-skimage:y=skimage python3-matplotlib:y=matplotlib"
fuzz="iproute2:c=ip clang:c=clang libclang-rt-dev:f=lib/clang"
deb="dpkg-dev:c=dpkg-shlibdeps"

python=python3
[ ! -x /usr/bin/python3 ] || python=/usr/bin/python3

present() {
    what=${1#?=}
    case $1 in
    c=*) command -v "$what" ;;
    p=*) pkg-config --exists "$what" ;;
    y=*) "$python" -c "import importlib.util as u, sys; sys.exit(not u.find_spec('$what'))" ;;
    f=*) [ -n "$(find /usr -maxdepth 5 -path "/usr/$what" -print -quit)" ] ;;
    esac >/dev/null 2>&1
}

install=true
[ "${1:-}" != --list ] || { install=false; shift; }
command -v apt-get >/dev/null || install=false

missing=
wished=
export LC_ALL=C
set -f
for group; do
    case $group in
    core) entries=$core ;;
    build) entries=$build ;;
    web) entries=$web ;;
    demo) entries=$demo ;;
    test) entries=$test ;;
    test-all) entries=$test_all ;;
    lint) entries=$lint ;;
    bench) entries=$bench ;;
    fuzz) entries=$fuzz ;;
    deb) entries=$deb ;;
    *) echo "packages.sh: there is no group $group" >&2; exit 2 ;;
    esac
    for entry in $entries; do
        present "${entry#*:}" || missing="$missing ${entry%%:*}"
    done
    [ "$group" = build ] || continue
    for entry in $optional; do
        present "${entry#*:}" || wished="$wished ${entry%%:*}"
    done
done

# Adds the optional packages that apt knows of.
add_wished() {
    for package in $wished; do
        ! apt-cache policy "$package" | grep -q 'Candidate: [0-9]' || missing="$missing $package"
    done
    wished=
}
[ -n "$missing" ] || ! $install || add_wished
[ -n "$missing" ] || exit 0

if ! $install; then
    echo "These are missing (by their Debian names):$missing" >&2
    ! command -v apt-get >/dev/null || echo "'make demo' and 'make test' install what they need." >&2
    exit 1
fi
sudo=
[ "$(id -u)" = 0 ] || sudo=sudo
echo "Installing with ${sudo:+sudo }apt-get:$missing$wished"
$sudo apt-get -qq update
add_wished
# shellcheck disable=SC2086 # one word a package
$sudo env DEBIAN_FRONTEND=noninteractive apt-get -qq install -y --no-install-recommends $missing
