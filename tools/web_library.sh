#!/bin/sh
# Usage: web_library.sh FOLDER NAME...
# Unpacks the source of each library of the web page into FOLDER/NAME, unless it is there already. It is this
# machine's own source package, with the distribution's fixes, and apt checks its signature. The machine's apt
# settings are only read, so this needs no root.
set -eu
folder=$(realpath -m "$1")
shift
wanted=
for name; do
    [ -d "$folder/$name" ] || wanted="$wanted $name"
done
[ -n "$wanted" ] || exit 0

give_up() {
    echo "$1. Instead, you can unpack the source of each of these in a folder of its name in $folder:$wanted" >&2
    exit 1
}
command -v apt-get >/dev/null || give_up "There is no apt here"

private=$folder/apt
rm -rf "$private"
mkdir -p "$private/sources" "$private/lists/partial" "$private/cache"
trap 'rm -rf "$private"' EXIT

# Each source of packages becomes a source of source packages, in both of apt's forms.
list='' parts=''
eval "$(apt-config shell list Dir::Etc::SourceList/f parts Dir::Etc::SourceParts/d)"
number=0
for file in "$list" "$parts"/*.list "$parts"/*.sources; do
    [ -r "$file" ] || continue
    number=$((number + 1))
    case $file in
    *.sources) sed -E 's/^types:.*/Types: deb-src/I' "$file" >"$private/sources/$number.sources" ;;
    *) sed -nE 's/^[[:space:]]*deb[[:space:]]/deb-src /p' "$file" >"$private/sources/$number.list" ;;
    esac
done

private_apt() {
    tool=$1
    shift
    "$tool" -qq -o Dir::Etc::SourceList=/dev/null -o Dir::Etc::SourceParts="$private/sources" \
        -o Dir::State::Lists="$private/lists" -o Dir::Cache="$private/cache" "$@" 2>>"$private/log"
}

download() {
    private_apt apt-get source --only-source --download-only "$@" >>log
}

unpack_with_fixes() {
    download "$1=$2" && dpkg-source --no-copy -x "$1"_*.dsc "$1" >>log 2>&1 && echo "GET $1 $2"
}

unpack_upstream() {
    download --tar-only "$1=$2" && mkdir "$1" &&
        tar -xf "$1"_*.orig.tar.*z* -C "$1" --strip-components=1 --no-same-owner &&
        echo "GET $1 $2, without the distribution's patches, which the mirror lacks"
}

# A mirror may list files that it does not have, so each version is tried, the newest first.
fetch() {
    versions=$(private_apt apt-cache showsrc --only-source "$1" | sed -n 's/^Version: //p' | sort -ruV)
    for unpack in unpack_with_fixes unpack_upstream; do
        for version in $versions; do
            rm -rf "$1" "$1"_*
            ! $unpack "$1" "$version" || return 0
        done
    done
    return 1
}

cd "$private"
# Other people's repositories often have no source packages, which is no harm.
private_apt apt-get update >>log || true
for name in $wanted; do
    if ! fetch "$name"; then
        tail -n 10 log >&2
        give_up "apt could not fetch the source package $name"
    fi
    mv "$name" "$folder/$name"
done
