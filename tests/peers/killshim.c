/* LD_PRELOAD shim: kills the program when it has written half of its second PNG file. */
#include <signal.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

ssize_t write(int fd, const void *bytes, size_t count)
{
    static int pictures;
    if (count > 4 && memcmp(bytes, "\x89PNG", 4) == 0 && ++pictures == 2) {
        syscall(SYS_write, fd, bytes, count / 2);
        raise(SIGKILL);
    }
    return syscall(SYS_write, fd, bytes, count);
}
