#include "unit/cli/cli.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <unistd.h>

#include "codec/picture/coded_picture.h"

static atomic_int caught; /* a signal handler has nowhere else to write */

static int messages = STDERR_FILENO;

void keep_standard_error(void)
{
    const int copy = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 3);
    messages = copy < 0 ? STDERR_FILENO : copy;
}

int standard_error(void)
{
    return messages;
}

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
    dprintf(messages, "%s%s%s\n", isatty(messages) ? "\r\033[K" : "", prefix, text);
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
    if (error_says(error, OUT_OF_MEMORY))
        return failed(error);
    if (error_says(error, NEEDS_A_LIMIT))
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
    return !o->quiet && isatty(STDERR_FILENO);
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

static void on_signal(int number)
{
    caught = number;
}

void catch_interruptions(void)
{
    const int numbers[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};
    const struct sigaction action = {.sa_handler = on_signal};
    for (int i = 0; i < COUNT(numbers); i++) {
        struct sigaction before;
        sigaction(numbers[i], &action, &before);
        if (numbers[i] == SIGHUP && before.sa_handler == SIG_IGN) /* under nohup */
            sigaction(SIGHUP, &before, NULL);
    }
}

bool interrupted(void)
{
    return caught != 0;
}

static bool ask_interrupted(void *unused)
{
    (void)unused;
    return interrupted();
}

const stopper interruption = {.asked = ask_interrupted, .user = NULL};

void die_if_interrupted(void)
{
    if (!interrupted())
        return;
    signal(caught, SIG_DFL);
    raise(caught);
}

bool json_print(buffer *b, still_error *error)
{
    const bool printed = !b->failed && printf("%s}\n", buffer_text(b)) > 0 && fflush(stdout) == 0;
    if (!printed)
        error_set(error, "standard output: %s", strerror(errno));
    buffer_free(b);
    return printed;
}
