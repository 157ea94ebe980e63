#!/bin/sh
# Usage: man.sh PROGRAM TEMPLATE
# Prints the man page: the template, with the program's own help and its list of modes in place of @COMMANDS@.
set -eu
sed '/^@COMMANDS@$/,$d' "$2"
for command in $("$1" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p'); do
    echo ".SS $command"
    "$1" "$command" --help-all | sed -e '/^Modes:$/,$d' -e '/^`stillphone/d' -e 's/\\/\\e/g; s/-/\\-/g; /^Options:$/d' \
        -e 's/^Usage: \(.*\)/.B \1/; s/^$/.PP/; s/^Examples:$/Examples:\n.nf/; s/^\([A-Z][a-zA-Z ,]*\):$/.I \1/' \
        -e 's/^  \(\\-.*[^ ]\)   *\(.*\)/.TP\n.B \1\n\\\&\2/'
    echo ".fi"
done
echo ".SH MODES"
"$1" --help-all | sed -n '/^Modes:$/,/^$/{s/^    \(.*\)/.B \1/p; s/^  \([^ ].*\):$/.TP\n\1/p}'
sed '1,/^@COMMANDS@$/d' "$2"
