#include "host/process.h"

#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

int process_start(process_id *child, const char *const argv[], const int *files, int count)
{
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    int copies[PROCESS_MOST_FILES]; /* out of the way of the numbers that they are to take */
    for (int i = 0; i < count; i++) {
        copies[i] = files[i] < 0 ? -1 : fcntl(files[i], F_DUPFD_CLOEXEC, PROCESS_MOST_FILES);
        if (copies[i] < 0)
            posix_spawn_file_actions_addopen(&actions, i, "/dev/null", O_RDWR, 0);
        else
            posix_spawn_file_actions_adddup2(&actions, copies[i], i);
    }
#if defined __GLIBC__ && __GLIBC_MINOR__ >= 34
    /* libserialport and ALSA leave their descriptors open across exec. */
    posix_spawn_file_actions_addclosefrom_np(&actions, count);
#endif
    posix_spawnattr_t attributes;
    sigset_t ignored;
    posix_spawnattr_init(&attributes);
    sigemptyset(&ignored);
    sigaddset(&ignored, SIGPIPE);
    sigaddset(&ignored, SIGXFSZ);
    posix_spawnattr_setsigdefault(&attributes, &ignored);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);
    const int trouble = posix_spawnp(child, argv[0], &actions, &attributes, (char *const *)argv, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    for (int i = 0; i < count; i++)
        if (copies[i] >= 0)
            close(copies[i]);
    return trouble;
}

process_end process_collect(process_id child, bool wait)
{
    int status = 0;
    if (waitpid(child, &status, wait ? 0 : WNOHANG) == 0)
        return (process_end){.has_ended = false};
    if (WIFEXITED(status))
        return (process_end){.has_ended = true, .status = WEXITSTATUS(status)};
    return (process_end){.has_ended = true, .signal = WTERMSIG(status)};
}

process_id process_self(void)
{
    return getpid();
}
