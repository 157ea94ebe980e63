#include "host/port/uart.h"

#include <errno.h>
#include <glob.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

/* sp_list_ports() opens each built-in port to see if it is there, which would key a transmitter. Its type
 * says so too. */
static struct sp_port *uart_at(const char *device)
{
    char path[PATH_MAX];
    const char *name = device + strlen("/sys/class/tty/");
    const int length = (int)strcspn(name, "/");
    snprintf(path, sizeof path, "/sys/class/tty/%.*s/type", length, name);
    FILE *type = fopen(path, "re");
    const bool absent = type && getc(type) == '0';
    if (type)
        fclose(type);
    struct sp_port *uart = NULL;
    snprintf(path, sizeof path, "/dev/%.*s", length, name);
    return !absent && sp_get_port_by_name(path, &uart) == SP_OK ? uart : NULL;
}

int uart_list(struct sp_port **found, int most)
{
    glob_t devices = {0};
    glob("/sys/class/tty/*/device", 0, NULL, &devices);
    int count = 0;
    for (size_t n = 0; n < devices.gl_pathc && count < most; n++) {
        found[count] = uart_at(devices.gl_pathv[n]);
        count += found[count] != NULL;
    }
    globfree(&devices);
    return count;
}

bool uart_check(int result, const char *name, still_error *error)
{
    if (result >= 0)
        return true;
    if (result != SP_ERR_FAIL)
        return FAIL(error, "%s: not a serial port, or one that cannot be set so", name);
    const int cause = sp_last_error_code();
    return FAIL(error, "%s: %s%s", name, strerror(cause),
                cause == EACCES ? " (on most systems, join the group dialout)" : "");
}

/* libserialport cannot turn CRTSCTS off, under which nothing is sent without CTS, and its releases differ on
 * HUPCL. */
static bool take_over(struct sp_port *uart, const char *name, still_error *error)
{
    int fd = -1;
    struct termios settings;
    if (!uart_check(sp_get_port_handle(uart, &fd), name, error))
        return false;
    if (tcgetattr(fd, &settings) != 0)
        return uart_check(SP_ERR_FAIL, name, error);
    settings.c_cflag = (settings.c_cflag & ~(tcflag_t)CRTSCTS) | HUPCL;
    return tcsetattr(fd, TCSANOW, &settings) == 0 || uart_check(SP_ERR_FAIL, name, error);
}

struct sp_port *uart_open(const char *name, int baud, still_error *error)
{
    struct sp_port *uart = NULL;
    char path[PATH_MAX]; /* libserialport does not follow links, such as those in /dev/serial/by-id */
    if (!realpath(name, path) || access(path, R_OK | W_OK) != 0) {
        uart_check(SP_ERR_FAIL, name, error);
        return NULL;
    }
    if (!uart_check(sp_get_port_by_name(path, &uart) == SP_OK ? SP_OK : SP_ERR_ARG, name, error))
        return NULL;
    if (uart_check(sp_open(uart, SP_MODE_READ_WRITE), name, error) && take_over(uart, name, error) &&
        uart_check(sp_set_baudrate(uart, baud), name, error) &&
        uart_check(sp_set_bits(uart, 8), name, error) &&
        uart_check(sp_set_parity(uart, SP_PARITY_NONE), name, error) &&
        uart_check(sp_set_stopbits(uart, 1), name, error) &&
        uart_check(sp_set_flowcontrol(uart, SP_FLOWCONTROL_NONE), name, error))
        return uart;
    uart_close(uart);
    return NULL;
}

/* A driver may refuse, or keep what it had and say nothing. */
bool uart_try_data_bits(struct sp_port *uart, int bits)
{
    struct sp_port_config *config = NULL;
    int got = 0;
    if (sp_set_bits(uart, bits) == SP_OK && sp_new_config(&config) == SP_OK &&
        sp_get_config(uart, config) == SP_OK)
        sp_get_config_bits(config, &got);
    if (config)
        sp_free_config(config);
    return got == bits;
}

/* tcdrain() would wait for ever on a port that is stuck. */
bool uart_drain(struct sp_port *uart, const char *name, double seconds, still_error *error)
{
    const double deadline = monotonic_seconds() + seconds;
    int waiting;
    while ((waiting = sp_output_waiting(uart)) > 0 && monotonic_seconds() < deadline)
        sleep_seconds(0.02);
    return uart_check(waiting, name, error) &&
           (!waiting ||
            FAIL(error, "%s: the serial port has not sent its last %d characters", name, waiting));
}

/* libserialport's blocking reads spin on a port that has been unplugged, so the waiting is done here. */
long uart_read(struct sp_port *uart, const char *name, void *bytes, size_t count, unsigned wait_ms,
               still_error *error)
{
    struct pollfd wait = {.events = POLLIN};
    if (!uart_check(sp_get_port_handle(uart, &wait.fd), name, error))
        return -1;
    if (poll(&wait, 1, (int)wait_ms) <= 0)
        return 0;
    const int got = sp_nonblocking_read(uart, bytes, count);
    if (got <= 0 && wait.revents & (POLLHUP | POLLERR | POLLNVAL)) {
        error_set(error, "%s: the serial port has gone", name);
        return -1;
    }
    return uart_check(got, name, error) ? got : -1;
}

void uart_close(struct sp_port *uart)
{
    if (!uart)
        return;
    if (sp_output_waiting(uart) > 0) /* closing would wait for it, for half a minute */
        sp_flush(uart, SP_BUF_OUTPUT);
    sp_close(uart);
    sp_free_port(uart);
}
