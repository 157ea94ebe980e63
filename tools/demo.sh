#!/bin/sh
# Usage: demo.sh PROGRAM FOLDER PICTURE
set -eu
program=$1 out=$2 picture=$3
mkdir -p "$out"
echo "A photograph that sharpens, sung through the speech codec of a mobile call (AMR), and heard for 5 s and for 40:"
"$program" send "$picture" --mode auto -o "$out/call.wav"
sox "$out/call.wav" -r 8000 -C 7 -t amr-nb "$out/call.amr" trim 0 40
sox "$out/call.amr" -b 16 "$out/heard.wav"
sox "$out/heard.wav" "$out/start.wav" trim 0 5
"$program" receive "$out/start.wav" -o "$out/first.png"
"$program" receive "$out/heard.wav" -o "$out/mobile.png"

echo
if command -v pulseaudio >/dev/null; then
    echo "The mode any between two processes, on virtual sound cards and in real time:"
    # shellcheck disable=SC2016 # they are the inner shell's arguments
    tests/peers/audio-rig.sh sh -c '"$1" send "$2" --mode any --device line_a --quiet &
        "$1" receive --device line_b --timeout 30 -o "$3"; status=$?; kill $!; wait; exit $status' \
        sh "$program" "$picture" "$out/cards.png"
    "$program" compare "$picture" "$out/cards.png"
else
    echo "Left out: the same on two virtual sound cards, which needs the pulseaudio program."
fi

echo
echo "The test card as in 1991, over a line with 6 dB SNR, 20 Hz off, and a dropout:"
"$program" loopback --snr 6 --shift 20 --dropout 30:0.5 -o "$out/classic.png" || [ $? = 4 ]
"$program" monitor testcard -o "$out/monitor.s16" --frames 2 --scope "$out/scope.svg"
echo "$out/monitor.s16: the test card as PAL composite video; $out/scope.svg draws a line of it"
