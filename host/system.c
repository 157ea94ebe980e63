#include "host/system.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <time.h>
#include <unistd.h>

bool starts_with_any_case(const char *text, const char *start)
{
    return strncasecmp(text, start, strlen(start)) == 0;
}

bool equals_any_case(const char *text, const char *other)
{
    return strcasecmp(text, other) == 0;
}

bool contains_any_case(const char *text, const char *part)
{
    while (*text && !starts_with_any_case(text, part))
        text++;
    return starts_with_any_case(text, part);
}

bool has_extension(const char *path, const char *extension)
{
    const char *dot = strrchr(path, '.');
    return dot && equals_any_case(dot + 1, extension);
}

void write_utc_now(char *text, size_t size)
{
    const time_t now = time(NULL);
    struct tm utc;
    strftime(text, size, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&now, &utc));
}

double utc_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double monotonic_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

void sleep_seconds(double seconds)
{
    if (seconds <= 0)
        return;
    struct timespec wait = {.tv_sec = (time_t)seconds};
    wait.tv_nsec = (long)((seconds - (double)wait.tv_sec) * 1e9);
    nanosleep(&wait, NULL);
}

bool split_host_and_port(const char *text, const char *default_host, const char *default_port, char host[256],
                         char port[8])
{
    const bool bracketed = *text == '[';
    const size_t length = strcspn(text + bracketed, bracketed ? "]" : ":");
    const char *rest = text + bracketed + length;
    if (length > 255 || (bracketed && *rest++ != ']') ||
        (*rest && (*rest++ != ':' || !*rest || rest[strspn(rest, "0123456789")])) || strlen(rest) > 5 ||
        strtol(rest, NULL, 10) > UINT16_MAX)
        return false;
    snprintf(host, 256, "%.*s", length ? (int)length : 255, length ? text + bracketed : default_host);
    snprintf(port, 8, "%s", *rest ? rest : default_port);
    return true;
}
