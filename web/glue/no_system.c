/* What the C library asks of an operating system, so that the modules import nothing but the page's own
 * functions. There are no files, no clock and no environment, and each call on one fails. Anything else that
 * a library comes to need, such as random numbers, must be supplied in earnest: tools/web_imports.js stops
 * the build until it is. */
#include <stddef.h>
#include <stdint.h>

enum { BAD_DESCRIPTOR = 8, NOT_SUPPORTED = 58 }; /* in WASI's numbering */

/* NOLINTBEGIN(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp): the C library chose these names.
 */
uint16_t __wasi_fd_close(uint32_t fd)
{
    (void)fd;
    return BAD_DESCRIPTOR;
}

uint16_t __wasi_fd_read(uint32_t fd, const void *vectors, size_t count, size_t *done)
{
    (void)fd;
    (void)vectors;
    (void)count;
    *done = 0;
    return BAD_DESCRIPTOR;
}

uint16_t __wasi_fd_write(uint32_t fd, const void *vectors, size_t count, size_t *done)
{
    return __wasi_fd_read(fd, vectors, count, done);
}

uint16_t __wasi_fd_seek(uint32_t fd, int64_t offset, uint8_t whence, uint64_t *position)
{
    (void)fd;
    (void)offset;
    (void)whence;
    *position = 0;
    return BAD_DESCRIPTOR;
}

uint16_t __wasi_fd_fdstat_get(uint32_t fd, void *status)
{
    (void)status;
    return __wasi_fd_close(fd);
}

uint16_t __wasi_clock_time_get(uint32_t clock, uint64_t precision, uint64_t *time)
{
    (void)clock;
    (void)precision;
    *time = 0;
    return NOT_SUPPORTED;
}

uint16_t __wasi_environ_sizes_get(size_t *count, size_t *bytes)
{
    *count = *bytes = 0;
    return 0;
}

uint16_t __wasi_environ_get(uint8_t **variables, const uint8_t *text)
{
    (void)variables;
    (void)text;
    return 0;
}

_Noreturn void __wasi_proc_exit(uint32_t status)
{
    (void)status;
    __builtin_trap();
}
/* NOLINTEND(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp) */

/* The page looks the memory up afresh after every call, so it need not be told. */
void emscripten_notify_memory_growth(size_t index)
{
    (void)index;
}
