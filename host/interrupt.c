#include "host/interrupt.h"

#include <signal.h>
#include <stdatomic.h>

static atomic_int caught; /* a signal handler has nowhere else to write */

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
