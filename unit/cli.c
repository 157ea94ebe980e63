#include "unit/cli.h"

#include <fcntl.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <unistd.h>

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

const stopper interruption = {ask_interrupted, NULL};

void die_if_interrupted(void)
{
    if (!interrupted())
        return;
    signal(caught, SIG_DFL);
    raise(caught);
}

bool choose_port(const options *o, const char *file, bool sending, port_request *request, still_error *error)
{
    if ((file != NULL) + (o->device != NULL) + (o->serial != NULL) > 1)
        return FAIL(error, "choose one of a sound file, --device and --serial");
    if (o->baud && !o->serial)
        return FAIL(error, "--baud goes with --serial");
    if (o->raw && !file)
        return FAIL(error, "--raw goes with a sound file or -");
    if (o->raw && !sending && !o->rate_hz)
        return FAIL(error, "--raw needs --rate HZ, as headerless sound does not say its rate");
    if (file && sending && strcmp(file, "-") == 0 && isatty(STDOUT_FILENO))
        return FAIL(error, "sound is not written to a terminal: pipe it, or name a file");
    *request = (port_request){file        ? PORT_FILE
                              : o->serial ? PORT_SERIAL
                                          : PORT_CARD,
                              file        ? file
                              : o->serial ? o->serial
                                          : o->device,
                              sending,
                              o->serial ? o->baud : o->rate_hz,
                              o->raw,
                              interruption};
    return true;
}
