#!/bin/sh
# Usage: man.sh PROGRAM TEMPLATE
# Prints the man page: the template, with the program's own help in place of @COMMANDS@.
set -eu
sed '/^@COMMANDS@$/,$d' "$2"
for command in $("$1" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p'); do
    echo ".SS $command"
    "$1" "$command" --help | sed -e 's/\\/\\e/g; s/-/\\-/g; /^Options:$/d' \
        -e 's/^Usage: \(.*\)/.B \1/; s/^$/.PP/; s/^Examples:$/Examples:\n.nf/; s/^\([A-Z][a-zA-Z ,]*\):$/.I \1/' \
        -e 's/^  \(\\-.*[^ ]\)   *\(.*\)/.TP\n.B \1\n\\\&\2/'
    echo ".fi"
done
sed '1,/^@COMMANDS@$/d' "$2"
