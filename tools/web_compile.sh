#!/bin/sh
# Usage: web_compile.sh FOLDER decoding|aom|ffmpeg
# Compiles other people's libraries, from FOLDER/src, to WebAssembly.
set -eu
ours=$(realpath web/glue/include)
cd "$1"
features="-msimd128 -mnontrapping-fptoint -mbulk-memory -DNDEBUG -w"
rm -rf "$2"
mkdir "$2"
cd "$2"

if [ "$2" = aom ]; then
    { emcmake cmake ../src/aom -DCMAKE_BUILD_TYPE=None -DCMAKE_C_FLAGS="-O3 $features -include $ours/no_jumps.h" \
        -DAOM_TARGET_CPU=generic -DCONFIG_AV1_DECODER=0 -DCONFIG_AV1_HIGHBITDEPTH=0 -DCONFIG_MULTITHREAD=0 \
        -DCONFIG_RUNTIME_CPU_DETECT=0 -DCONFIG_WEBM_IO=0 -DCONFIG_LIBYUV=0 -DCONFIG_DENOISE=0 -DENABLE_DOCS=0 \
        -DENABLE_EXAMPLES=0 -DENABLE_TESTS=0 -DENABLE_TOOLS=0 && make aom; } >log 2>&1 || { tail -n 30 log; exit 1; }
    exit
fi

# Only what reads the sound of voicemail, voice messages and films, and writes M4A. None of it is under the GPL.
if [ "$2" = ffmpeg ]; then
    libraries="libavformat/libavformat.a libavcodec/libavcodec.a libswresample/libswresample.a libavutil/libavutil.a"
    # shellcheck disable=SC2086 # a list of words
    { ../src/ffmpeg/configure --cc=emcc --ar=emar --ranlib=emranlib --nm=emnm --ld=true --extra-cflags="$features" \
        --enable-cross-compile --target-os=none --arch=wasm --enable-small --disable-all --disable-autodetect \
        --disable-asm --disable-pthreads --disable-network --disable-debug --disable-runtime-cpudetect \
        --enable-avcodec --enable-avformat --enable-swresample --enable-encoder=aac --enable-muxer=ipod \
        --enable-demuxer=aac,aiff,amr,au,caf,flac,gsm,matroska,mov,mp3,ogg,wav \
        --enable-parser=aac,amr,flac,gsm,mpegaudio,opus,vorbis \
        --enable-decoder='aac,alac,amrnb,amrwb,flac,gsm,gsm_ms,mp3float,opus,pcm_*,vorbis' \
        --enable-decoder=adpcm_g722,adpcm_g726,adpcm_ima_qt,adpcm_ima_wav,adpcm_ms &&
        make $libraries && emar qcsL all.a $libraries; } >log 2>&1 || { tail -n 30 log; exit 1; }
    mv all.a ../ffmpeg.a
    exit
fi

dav1d=../src/dav1d
# Older releases of dav1d leave this header to their build system. Nothing here asks for the numbers in it.
template=$dav1d/include/dav1d/version.h.in
[ ! -f $template ] || sed 's/@[A-Z1_]*@/0/' $template >"${template%.in}"
# libsodium's portable code, for no more than age needs. web/glue/platform.c starts it, and gives it random numbers.
sodium=../src/libsodium/src/libsodium
sed -E 's/@VERSION@//; s/@SODIUM_LIBRARY_VERSION_[A-Z]*@/0/; s/@[A-Z_]*@//' $sodium/include/sodium/version.h.in \
    >$sodium/include/sodium/version.h
of_sodium=$(find $sodium/crypto_aead/chacha20poly1305 $sodium/crypto_auth/hmacsha256 $sodium/crypto_hash/sha256 \
    $sodium/crypto_onetimeauth/poly1305 $sodium/crypto_pwhash/scryptsalsa208sha256 $sodium/crypto_stream/chacha20 \
    $sodium/crypto_verify $sodium/sodium/codecs.c $sodium/sodium/utils.c -name '*.c')
for_dav1d="-Oz $features -D_GNU_SOURCE -I$ours -I$dav1d -I$dav1d/include -I$dav1d/include/dav1d"
# shellcheck disable=SC2046,SC2086 # lists of words
{
    emcc -c $for_dav1d $(find $dav1d/src -maxdepth 1 -name '*.c' ! -name '*_tmpl.c')
    emcc -c $for_dav1d -DBITDEPTH=8 $dav1d/src/*_tmpl.c
    emcc -c -O2 $features -DOUTSIDE_SPEEX -DRANDOM_PREFIX=speex -DFLOATING_POINT -DEXPORT= -I../src/speexdsp/include/speex \
        ../src/speexdsp/libspeexdsp/resample.c ../src/kissfft/kiss_fft.c
    emcc -c -Oz $features -DDYNAMIC_CRC_TABLE -DBUILDFIXED \
        $(printf '../src/zlib/%s.c ' adler32 crc32 deflate inffast inflate inftrees trees zutil) \
        ../src/qr-code-generator/c/qrcodegen.c
    emcc -c -O2 $features -DCONFIGURED=1 -DNATIVE_LITTLE_ENDIAN -DHAVE_WEAK_SYMBOLS -I$sodium/include/sodium $of_sodium
}
rm -f ../decoding.a
emar rcs ../decoding.a ./*.o
