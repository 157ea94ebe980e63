#include "unit/cli/cli.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>

static void say(const char *prefix, const char *format, va_list arguments)
{
    char text[2048];
    vsnprintf(text, sizeof text, format, arguments);
    for (unsigned char *c = (unsigned char *)text; *c; c++) {
        if (*c == 0xC2 && c[1] >= 0x80 && c[1] < 0xA0) /* the second set of control characters, in UTF-8 */
            c[0] = c[1] = '?';
        if (*c < ' ' || *c == 0x7F)
            *c = '?';
    }
    console_printf(CONSOLE_ERROR, "%s%s%s\n", console_is_terminal(CONSOLE_ERROR) ? "\r\033[K" : "", prefix,
                   text);
}

void note(const options *o, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (!o->quiet)
        say("", format, arguments);
    va_end(arguments);
}

void warn(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say("stillphone: ", format, arguments);
    va_end(arguments);
}

exit_status failed(const still_error *error)
{
    warn("%s", error->text);
    return EXIT_FAILED;
}

exit_status misused(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say("stillphone: ", format, arguments);
    va_end(arguments);
    return EXIT_USAGE;
}

exit_status refused(const still_error *error)
{
    if (error_code_of(error) == ERROR_OUT_OF_MEMORY)
        return failed(error);
    if (error_code_of(error) == ERROR_NEEDS_A_LIMIT)
        return misused("%s (--photo or --seconds)", error->text);
    return misused("%s", error->text);
}

bool several_are_true(const bool *conditions, size_t count)
{
    int true_count = 0;
    for (size_t i = 0; i < count; i++)
        if (conditions[i])
            true_count++;
    return true_count > 1;
}

bool on_terminal(const options *o)
{
    return !o->quiet && console_is_terminal(CONSOLE_ERROR);
}

void draw_bar(buffer *out, double fraction)
{
    enum { CELLS = 20 };
    const int filled = (int)(clamp(fraction, 0, 1) * CELLS);
    buffer_printf(out, "[%.*s%*s] %3.0f%%", filled, "####################", CELLS - filled, "",
                  100 * clamp(fraction, 0, 1));
}

void show_progress(const options *o, const char *label, double fraction)
{
    if (!on_terminal(o))
        return;
    buffer bar = {0};
    if (label)
        draw_bar(&bar, fraction);
    fprintf(stderr, "\r%s %s\033[K%s", buffer_text(&bar), label ? label : "", label ? "" : "\r");
    buffer_free(&bar);
}

bool json_print(buffer *b, still_error *error)
{
    const bool printed = !b->failed && printf("%s}\n", buffer_text(b)) > 0 && fflush(stdout) == 0;
    if (!printed)
        error_set(error, "standard output: %s", strerror(errno));
    buffer_free(b);
    return printed;
}
