#!/bin/sh
# Usage: web_library.sh FOLDER NAME
# Unpacks the source of one of the libraries of the web page into FOLDER/NAME. It is the upstream tarball, as Debian
# keeps it, and must have this very checksum. One that already lies in FOLDER is used.
set -eu
folder=$(realpath -m "$1")
case $2 in
aom) file=a/aom/aom_3.6.0.orig.tar.gz sum=2ba213822cb1528b5558d6727125654e14d1b2d7505bd1fc8afa36c2e9e9f94a ;;
dav1d) file=d/dav1d/dav1d_1.0.0.orig.tar.xz sum=51737db7e4897e599684f873a4725176dd3c779e639411d7c4fce134bb5ebb82 ;;
kissfft) file=k/kissfft/kissfft_131.1.0.orig.tar.gz sum=76c1aac87ddb7258f34b08a13f0eebf9e53afa299857568346aa5c82bcafaf1a ;;
speexdsp) file=s/speexdsp/speexdsp_1.2.1.orig.tar.gz sum=8c777343e4a6399569c72abc38a95b24db56882c83dbdb6c6424a5f4aeb54d3d ;;
zlib) file=z/zlib/zlib_1.2.13.dfsg.orig.tar.bz2 sum=71feb7947e3c00ef125f83b79a4e529bde31171e5babe48b391f06758d1ab0a1 ;;
*) echo "web_library.sh: there is no library $2" >&2; exit 2 ;;
esac
tarball=$folder/${file##*/}
mkdir -p "$folder"

is_whole() {
    echo "$sum  $tarball" | sha256sum --check --status 2>/dev/null
}

# shellcheck disable=SC2016 # it is apt's own variable
for mirror in ${DEBIAN_MIRROR:-$(apt-get indextargets --no-release-info --format '$(REPO_URI)' 2>/dev/null | grep '/debian/$' | sort -u)}; do
    is_whole || /usr/lib/apt/apt-helper -qq download-file "${mirror%/}/pool/main/$file" "$tarball" "SHA256:$sum" >/dev/null 2>&1 || true
done
if ! is_whole; then
    echo "Could not fetch pool/main/$file. Set DEBIAN_MIRROR to the address of a Debian mirror, or put the file in $folder." >&2
    exit 1
fi
rm -rf "${folder:?}/$2"
mkdir "$folder/$2"
tar -xf "$tarball" -C "$folder/$2" --strip-components=1 --no-same-owner
