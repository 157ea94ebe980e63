#include "unit/cli/preview.h"

#include <stdio.h>
#include <stdlib.h>

#include "host/console.h"
#include "host/system.h"
#include "rx/terminal.h"

static bool variable_has(const char *name, const char *part)
{
    const char *value = getenv(name);
    return value && *value && contains_any_case(value, part);
}

static terminal_kind kind_of_terminal(void)
{
    const char *locale = variable_has("LC_ALL", "")     ? "LC_ALL"
                         : variable_has("LC_CTYPE", "") ? "LC_CTYPE"
                                                        : "LANG";
    if (variable_has("NO_COLOR", "") || variable_has("TERM", "dumb") || !variable_has(locale, "utf"))
        return TERMINAL_ASCII;
    return variable_has("COLORTERM", "truecolor") || variable_has("COLORTERM", "24bit")
               ? TERMINAL_TRUE_COLOUR
               : TERMINAL_256_COLOURS;
}

bool preview_due(const preview *p)
{
    return monotonic_seconds() - p->drawn_at >= 0.2;
}

void preview_draw(preview *p, const still_picture *picture, const char *status)
{
    console_size size = console_measure();
    if (size.columns < 8 || size.rows < 6)
        size = (console_size){.columns = 80, .rows = 24};
    buffer text = {0};
    buffer_printf(&text, p->lines ? "\r\033[%dA" : "\r", p->lines);
    p->lines = picture ? terminal_draw(picture, size.columns - 1, min_int(size.rows - 4, 40),
                                       kind_of_terminal(), &text)
                       : 0;
    buffer_printf(&text, "%.*s\033[J", size.columns - 1, status);
    fputs(buffer_text(&text), stderr);
    buffer_free(&text);
    p->drawn_at = monotonic_seconds();
}

void preview_leave(preview *p)
{
    fputs("\r\033[K", stderr);
    p->lines = 0;
}
