#!/bin/sh
# Usage: features.sh FEATURE:PACKAGE...
# Prints the optional features that can be built here. CC and PKG_CONFIG name the tools.
set -u
pkg_config=${PKG_CONFIG:-pkg-config}

# libre changed its functions several times after its release 2.0, so any other one is tried and not trusted.
suits() {
    [ "$1" = libre ] || return 0
    $pkg_config --exists 'libre >= 1, libre < 2.1' && return 0
    # shellcheck disable=SC2046 # a list of words
    ${CC:-cc} -fsyntax-only -Werror=implicit-function-declaration -Werror=incompatible-pointer-types \
        -Werror=int-conversion -D_GNU_SOURCE -DSTILL_VERSION='""' -I. $($pkg_config --cflags libre) host/sip/*.c
}

for entry; do
    package=${entry#*:}
    if $pkg_config --exists "$package" && suits "$package"; then
        echo "${entry%%:*}"
    fi 2>/dev/null
done
