#!/bin/sh
# Checks that includes point one way: unit -> tx, rx -> line -> codec.
status=0
forbid() {
    ! grep -rnE "#include [\"<]($2)/" "$1" || { echo "$1 may not include $2" >&2; status=1; }
}
forbid codec 'line|tx|rx|unit'
forbid line 'tx|rx|unit'
forbid tx 'rx|unit'
forbid rx 'tx|unit'
exit $status
