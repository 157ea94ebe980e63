#!/bin/sh
# Usage: fuzz.sh PROGRAM FOLDER SECONDS TARGET
# Seeds the target's corpus and runs it. A finding is left in FOLDER, as TARGET-crash-... or the like.
set -eu
program=$(realpath "$1") card=$(realpath samples/pictures/testcard.png)
mkdir -p "$2/corpus/$4"
cd "$2/corpus/$4"
case $4 in
image)
    for type in png bmp pgm ppm; do "$program" capture "$card" --size 9x7 --quiet -o "seed.$type"; done
    for type in jpg webp gif tif heic; do convert seed.png "seed.$type"; done
    convert seed.png -colors 9 -compress RLE BMP3:runs.bmp
    convert seed.png -compress none plain.pbm
    ;;
message)
    printf '\0\0\0\0\165\0\160\7\2hi some bytes to decode, of any kind at all' >exact
    { printf '\0\0\0\0\347\0\360\17'; ffmpeg -v error -i "$card" -s 16x16 -pix_fmt yuv420p -c:v libaom-av1 -f obu -; } >lossy
    ;;
bursts) printf '\0\0\0\0\20\0\200\34\3\257\200\0\1\2\3\4\5\6\7\0\0\0\0\45\0\160\7some bytes to decode' >seed ;;
syllables) printf '\60\0\0\0\0\20\0\1\0\0\1\0\340\35\170\0\0\0some rows' >seed ;;
spoken) printf '\104\0\0\0\0\100\0\0\120\0\0\0\0\0\0\0\0some rows' >seed ;;
packets) printf '\17\0\2\40\0\0\0\0\0\0\45\0\160\7sixteen.\17\1\0\40\0\0a spare for them' >seed ;;
parcel)
    printf '\2\1\0\5a.txt\3\0\4\0\1\0\2\4\0\0232026-05-17T14:03:00\5\0\01012345678\0bytes' >file
    printf '\201\0\113\114\2\0' >text
    printf '\3\0\0\160\7some pixels' >page
    ;;
age)
    printf 'age-encryption.org/v1\n-> scrypt %021dA 1\n%042dA\n--- %042dA\n%040d' 0 0 0 0 >file
    printf '\1%0130d' 0 >packed
    ;;
unfinished)
    printf '\211SPU\1\1\0\0\0\3\0\0\0\1\0\0\0\7\0\0\0\50\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\77\1\0\0\0\0\0\0\0\1\0\0\0\0\0\200\100sixteen LLRs here' >seed
    ;;
serial) printf '\76\5\71\22%0400d' 0 >seed ;;
sound)
    "$program" send "$card" --mode cable --size 8x8 --quiet -o cable.wav
    "$program" send "$card" --mode any --size 8x8 --quiet -o - 2>/dev/null | head -c 22000 >any.wav
    for mode in classic robot8bw robot12; do "$program" send "$card" --mode $mode --quiet -o - 2>/dev/null | head -c 30000 >$mode.wav; done
    for codec in pcm_u8 pcm_s24le pcm_f32le pcm_mulaw adpcm_ms; do
        ffmpeg -v error -y -f lavfi -i sine=r=8000:d=0.01 -ac 2 -c:a $codec $codec.wav
    done
    ;;
video)
    printf 'YUV4MPEG2 W4 H2 F25:1 Ip A1:1 C420jpeg\nFRAME\n%012dFRAME\n%012d' 0 0 >seed
    "$program" monitor "$card" --rate 2500000 --frames 2 -o - | sox -t s16 -r 8000 -c 1 - -t u8 composite
    ;;
modem) printf 'AT\r\r\n+CMT: x\r\nhi\r\n> \r\n+CMGS: 1\r\nOK\r\n+CMS ERROR: 3\r\n' >seed ;;
panel)
    for route in picture recording send cancel settings; do
        printf 'POST\n/api/%s\nlocalhost:1\nhttp://localhost:1\ncaption\nx\n' $route >$route
    done
    for route in api/state api/gallery gallery/a.png; do printf 'GET\n/%s\n127.0.0.1\n\nskip\n1\n' $route >"get-${route#*/}"; done
    ;;
joins)
    for type in wav mp3 flac ogg aiff; do
        for rate in 8000 16000; do ffmpeg -v error -y -f lavfi -i "sine=r=$rate:d=0.1" "one.$type" && cat "one.$type"; done >"two.$type"
    done
    ;;
sip)
    printf 'address=sip:me@a.test:5\npassword=+1 23#\nproxy=[::1]\n' >account
    for method in INVITE OPTIONS; do
        printf '%s\r\n' "$method sip:x@127.0.0.1 SIP/2.0" 'Via: SIP/2.0/UDP 127.0.0.1:9;branch=z9hG4bK1' 'From: <sip:c@127.0.0.1>;tag=1' \
            'To: <sip:x@127.0.0.1>' 'Call-ID: 1' "CSeq: 1 $method" 'Contact: <sip:c@127.0.0.1:9>' 'Content-Type: application/sdp' '' v=0 \
            'c=IN IP4 127.0.0.1' 'm=audio 9 RTP/AVP 8 0' 'a=rtpmap:0 PCMU/8000' >$method
    done
    ;;
csv) printf 'title\ntime;a\r\n0,5;"1,5"\r\n' >seed ;;
esac
cd ../..
# A composite signal is long and slow, and so is a picture's sound. So those have a round of short inputs too, for the
# headers. 0 is any length.
lengths=0
[ "$4" != video ] || lengths="400 0"
[ "$4" != sound ] || lengths="1000 0"
# The SIP agent answers to wherever a message says, so it is given a network with nothing but a loopback.
alone() {
    unshare --map-root-user --net sh -c 'ip link set lo up && exec "$@"' sh "$@"
}
wrapper="env"
[ "$4" != sip ] || wrapper=alone
# libsndfile 1.2.0 leaks what vorbis_info_init() took when it gives up on an Ogg file.
echo leak:vorbis_info_init >"$4.supp"
export LSAN_OPTIONS="suppressions=$4.supp:print_suppressions=0"
for length in $lengths; do
    "$wrapper" "tests/fuzz/$4" -max_total_time="$3" -max_len="$length" -timeout=30 -entropic_scale_per_exec_time=1 \
        -artifact_prefix="$4-" "corpus/$4" >"$4.log" 2>&1 || { tail -n 60 "$4.log"; exit 1; }
    echo "$4: $(tail -n 1 "$4.log")"
done
