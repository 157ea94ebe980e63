#!/bin/sh
# Usage: layers.sh BUILD
# Checks the layout that docs/building.md describes, in the source and in the objects under BUILD.
set -u
core="codec line tx rx station"
status=0
complain() {
    echo "layers: $1" >&2
    status=1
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
others='kiss_fft(_alloc)?|crc32_z|(de|in)flate(Init2_|End)?|(crypto|sodium|randombytes)_.*'
platform='av1_(en|de)code_picture|unrepeatable_seed|unicode_compose'
compiler='__(stack_chk_fail|popcountdi2|(mul|div)[sd]c3|isoc23_strtol)|_GLOBAL_OFFSET_TABLE_'
# shellcheck disable=SC2086 # one word a folder
objects=$(find $core -name '*.c' | sed "s,\(.*\)\.c,$1/obj/\1.o,")
# shellcheck disable=SC2086
outside=$(nm $objects | awk '$1 == "U" { used[$2] } NF == 3 && $2 ~ /[A-Z]/ { defined[$3] }
    END { for (name in used) if (!(name in defined)) print name }' |
    grep -vxE "$maths|$library|$compiler|$others|$platform")
[ -z "$outside" ] || complain "the core may not use: $(echo "$outside" | xargs)"

# No two files use each other, however far round.
# shellcheck disable=SC2086
find $core host unit -name '*.c' ! -path 'host/absent/*' | sed "s,\(.*\)\.c,$1/obj/\1.o," | xargs nm -A | awk '
    { file = $1; sub(/:.*/, "", file) }
    $2 == "U" { uses[file " " $3] }
    $2 ~ /[TDRB]/ { home[$3] = file }
    END { for (pair in uses) { split(pair, p, " "); if (p[2] in home) print p[1], home[p[2]] } }' |
    tsort >/dev/null || complain "those files use each other in a circle"
exit $status
