#!/bin/sh
# Usage: deb.sh STAGE VERSION OUTPUT
# Makes a Debian package of a tree that `make install PREFIX=/usr DESTDIR=STAGE/debian/stillphone` has filled.
set -eu
root=$1/debian/stillphone
strip --strip-unneeded "$root/usr/bin/stillphone" "$root"/usr/lib/*/libstillphone.so.*
gzip -9n "$root/usr/share/man/man1/stillphone.1"
cp LICENSE "$root/usr/share/doc/stillphone/copyright"
mkdir -p "$root/DEBIAN"
printf 'Source: stillphone\n\nPackage: stillphone\nArchitecture: any\n' >"$1/debian/control"
depends=$(cd "$1" && dpkg-shlibdeps -O debian/stillphone/usr/bin/stillphone | sed 's/^shlibs:Depends=//')
[ -n "$depends" ]
echo 'activate-noawait ldconfig' >"$root/DEBIAN/triggers"
cat >"$root/DEBIAN/control" <<END
Package: stillphone
Version: $2
Architecture: $(dpkg --print-architecture)
Maintainer: The stillphone project
Section: hamradio
Priority: optional
Depends: $depends, libheif1, ffmpeg
Description: picture telephone for any line that carries sound
 Sends a picture over a phone line, a radio, a cable, the air in a room or a
 serial port. Includes the library and its headers.
END
dpkg-deb --root-owner-group --build "$root" "$3"
