#!/bin/sh
# Usage: demo.sh PROGRAM FOLDER
set -eu
mkdir -p "$2"
echo "The test card in the classic mode, over a line with 6 dB SNR, 20 Hz off, and a dropout:"
"$1" loopback --snr 6 --shift 20 --dropout 30:0.5 -o "$2/classic.png" || [ $? = 4 ]
echo "The same card in the phone mode, over a worn telephone line, with a dropout:"
"$1" loopback --mode phone --preset phone --dropout 0.5:0.1 -o "$2/phone.png"
"$1" monitor testcard -o "$2/monitor.s16" --frames 2 --scope "$2/scope.svg"
echo "$2/monitor.s16: the test card as PAL composite video; $2/scope.svg draws a line of it"
