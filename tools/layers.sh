#!/bin/sh
# Usage: layers.sh BUILD
# Checks the layout that docs/building.md describes, in the source and in the objects under BUILD.
set -u
build=$1
core="codec line tx rx station"
status=0
complain() {
    echo "layers: $1" >&2
    status=1
}

# The objects of these folders.
objects_of() {
    find "$@" -name '*.c' ! -path 'host/absent/*' | sed "s,\(.*\)\.c,$build/obj/\1.o,"
}

# The names that the objects of a list of folders use, and that neither they nor those of a second list define.
# shellcheck disable=SC2086 # one word a folder
used_from_outside() {
    { objects_of $1 | xargs nm -u; objects_of $1 $2 | xargs nm -g --defined-only; } |
        awk '$1 == "U" { used[$2] } NF == 3 { defined[$3] } END { for (name in used) if (!(name in defined)) print name }'
}

# Includes point one way.
forbid() {
    ! grep -rnE "#include [\"<](\.\./)*($2)/" --include='*.[ch]' "$1" || complain "$1 may not include $2"
}
forbid codec 'line|tx|rx|station|host|unit|web'
forbid line 'tx|rx|station|host|unit|web'
forbid tx 'rx|station|host|unit|web'
forbid rx 'tx|station|host|unit|web'
forbid station 'host|unit|web'
forbid host 'unit|web'
forbid unit web
forbid web 'host|unit'

# The core calls nothing but arithmetic, memory and text from the C library, the FFT, zlib, libsodium, and
# what the platform defines for it: AV1, a seed and Unicode's normal form.
maths='(c?(abs|arg)|sqrt|exp2?|expm1|log(2|10|1p)?|pow|sin|cos|sincos|tan|tanh|atan2|hypot|floor|ceil|l*round|lrint|remainder|fm(in|ax|od))f?'
library='_*(mem(cpy|move|set|cmp|chr)|str(len|str|spn|n?cmp|casecmp|r?chr|tod|tol)|v?snprintf|[mc]alloc|realloc|free|qsort)(_chk)?'
others='kiss_fft(_alloc)?|adler32_z|crc32_z|(de|in)flate(Init2_|End)?|(crypto|sodium|randombytes)_.*'
platform='av1_(en|de)code_picture|unrepeatable_seed|unicode_compose'
compiler='__(stack_chk_fail|popcountdi2|(mul|div)[sd]c3|isoc23_strtol)|_GLOBAL_OFFSET_TABLE_'
outside=$(used_from_outside "$core" "" | grep -vxE "$maths|$library|$compiler|$others|$platform")
[ -z "$outside" ] || complain "the core may not use: $(echo "$outside" | xargs)"

# The program reaches the system only through host/. So it, and every header that it leads to, includes nothing but
# standard C and three libraries that every system has. It compiles as strict C11, in which those headers hide
# their POSIX names.
standard='assert|complex|ctype|errno|float|inttypes|limits|math|std(arg|atomic|bool|def|int|io|lib)|string|uchar'
portable='kiss_fft|libserialport|sodium'
libraries=$(pkg-config --cflags kissfft-float libserialport libsodium | sed 's/-I/-isystem /g')
strictly() {
    # shellcheck disable=SC2086 # one word a flag
    find unit -name '*.c' -exec cc -std=c11 -Werror=implicit-function-declaration -DSTILL_VERSION='""' -I. $libraries "$@" {} +
}
! strictly -MM | grep -oE '[^ ]+\.[ch]\b' | sort -u | xargs grep -nE '# *include *<' | grep -vE "<($standard|$portable)\.h>" ||
    complain "unit may not include those, even through other headers"
strictly -fsyntax-only || complain "unit may use only the names of standard C"
streams='_*(std(in|out|err)|v?f?printf|f?put[sc]|putchar|f(read|write|seek|flush|close|error)|tmpfile(64)?)(_chk)?'
more='erfc|str(cspn|error)|getenv|__errno_location|sp_.*'
outside=$(used_from_outside unit "$core host" | grep -vxE "$maths|$library|$compiler|$others|$streams|$more")
[ -z "$outside" ] || complain "unit may not use: $(echo "$outside" | xargs)"

# No two files use each other, however far round.
# shellcheck disable=SC2086
objects_of $core host unit | xargs nm -A | awk '
    { file = $1; sub(/:.*/, "", file) }
    $2 == "U" { uses[file " " $3] }
    $2 ~ /[TDRB]/ { home[$3] = file }
    END { for (pair in uses) { split(pair, p, " "); if (p[2] in home) print p[1], home[p[2]] } }' |
    tsort >/dev/null || complain "those files use each other in a circle"
exit $status
