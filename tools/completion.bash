# Completion for stillphone. It reads the program's own help, so it is never out of date.
# shellcheck shell=bash

_stillphone() {
    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} choices
    if ((COMP_CWORD == 1)); then
        choices=$("$1" --help | sed -n 's/^  \([a-z]*\)  *[A-Z].*/\1/p')
    elif [[ $before == --mode ]]; then
        choices=$("$1" --help-all | sed -n '/^Modes:/,/^$/s/^    //p')
    elif [[ $word == -* ]]; then
        choices=$("$1" "${COMP_WORDS[1]}" --help-all 2>/dev/null | sed -n 's/^  \(-o, \)\{0,1\}\(--[a-z-]*\).*/\2/p')
    elif [[ $before =~ ^--[a-z-]+$ ]]; then
        choices=$("$1" "${COMP_WORDS[1]}" --help-all 2>/dev/null | sed -n "s/^  $before \([a-z0-9]*|[a-z0-9|]*\) .*/\1/p" | tr '|' ' ')
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _stillphone stillphone
