#include "host/console.h"

#include <fcntl.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

static int kept_error = STDERR_FILENO;

void console_begin(void)
{
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    const int copy = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 3);
    kept_error = copy < 0 ? STDERR_FILENO : copy;
}

int console_descriptor(console_stream stream)
{
    return stream == CONSOLE_OUTPUT ? STDOUT_FILENO : kept_error;
}

bool console_is_terminal(console_stream stream)
{
    return isatty(console_descriptor(stream));
}

void console_printf(console_stream stream, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vdprintf(console_descriptor(stream), format, arguments);
    va_end(arguments);
}

console_size console_measure(void)
{
    struct winsize size;
    if (ioctl(kept_error, TIOCGWINSZ, &size) != 0)
        return (console_size){0};
    return (console_size){.columns = size.ws_col, .rows = size.ws_row};
}

struct prompter {
    int fd;
};

prompter *prompter_open(void)
{
    prompter *p = allocate(1, sizeof *p, NULL);
    if (!p)
        return NULL;
    p->fd = open("/dev/tty", O_RDWR | O_NOCTTY | O_CLOEXEC);
    if (p->fd >= 0)
        return p;
    free(p);
    return NULL;
}

void prompter_say(prompter *p, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vdprintf(p->fd, format, arguments);
    va_end(arguments);
}

/* Ctrl-C ends the line before it ends the program, so that the echo is always turned on again. */
bool prompter_ask_unseen(prompter *p, const char *prompt, char *typed, size_t size)
{
    struct termios usual;
    if (tcgetattr(p->fd, &usual) != 0)
        return false;
    struct termios unseen = usual;
    unseen.c_lflag = (usual.c_lflag & ~(tcflag_t)(ECHO | ISIG)) | ICANON;
    unseen.c_cc[VEOL] = usual.c_cc[VINTR];
    tcsetattr(p->fd, TCSAFLUSH, &unseen);
    prompter_say(p, "%s", prompt);
    const ssize_t count = read(p->fd, typed, size - 1);
    tcsetattr(p->fd, TCSAFLUSH, &usual);
    prompter_say(p, "\n");
    if (count > 0 && (cc_t)typed[count - 1] == usual.c_cc[VINTR])
        raise(SIGINT);
    typed[count > 0 ? count : 0] = 0;
    return count > 0;
}

void prompter_close(prompter *p)
{
    close(p->fd);
    free(p);
}
