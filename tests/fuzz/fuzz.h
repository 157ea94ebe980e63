/* What the libFuzzer targets share. `make fuzz` runs them. */
#ifndef TESTS_FUZZ_FUZZ_H
#define TESTS_FUZZ_FUZZ_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "codec/pixels.h"
#include "rx/rx.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

/* Reads every level, so that a picture of the wrong size is caught. */
static inline void check_picture(const still_picture *p)
{
    for (size_t i = 0; p && i < picture_size(p); i++)
        if (p->levels[i] > picture_white(p))
            abort();
}

static inline void check_report(void *user, const still_report *report)
{
    (void)user;
    if (report->final)
        check_picture(report->picture);
    for (const char *c = report->whole_caption; *c; c++)
        if ((unsigned char)*c < ' ')
            abort();
}

/* Returns its descriptor. */
static inline int as_file(const uint8_t *bytes, size_t size, char path[32])
{
    const int fd = memfd_create("fuzz", 0);
    if (fd < 0 || write(fd, bytes, size) != (ssize_t)size)
        abort();
    snprintf(path, 32, "/proc/self/fd/%d", fd);
    return fd;
}

#endif
