/* Sessions through GTCRN, a real neural noise suppressor, in one direction or in both. */
#include "tests/support/ends.h"

#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "host/process.h"

enum { MOST_FRAME = 320, WORKLET_BLOCK = 128 };

typedef struct {
    pid_t child; /* 0 if this direction has no suppressor */
    int to, from;
    rng room;
} suppressor;

static void start_suppressor(suppressor *s)
{
    int in[2] = {-1, -1}, out[2] = {-1, -1};
    assert_true(pipe2(in, O_CLOEXEC) == 0 && pipe2(out, O_CLOEXEC) == 0);
    const char *const words[] = {"node", "tests/peers/gtcrn.js", "build/gtcrn", NULL};
    assert_int_equal(process_start(&s->child, words, (int[]){in[0], out[1], STDERR_FILENO}, 3), 0);
    close(in[0]);
    close(out[1]);
    s->to = in[1];
    s->from = out[0];
    const int16_t head_start[WORKLET_BLOCK] = {0};
    assert_int_equal(write(s->to, head_start, sizeof head_start), sizeof head_start);
}

static void suppress(void *user, int to, float *samples, int count)
{
    suppressor *s = (suppressor *)user + to;
    if (!s->child)
        return;
    int16_t pcm[MOST_FRAME];
    const size_t size = (size_t)count * sizeof *pcm;
    for (int i = 0; i < count; i++)
        pcm[i] = (int16_t)(INT16_MAX * clampf(samples[i] + 0.002F * rng_normal(&s->room), -1, 1));
    assert_int_equal(write(s->to, pcm, size), size);
    for (size_t done = 0; done < size;) {
        const ssize_t got = read(s->from, (char *)pcm + done, size - done);
        assert_true(got > 0);
        done += (size_t)got;
    }
    for (int i = 0; i < count; i++)
        samples[i] = (float)pcm[i] / INT16_MAX;
}

/* The line is dead while it is probed, since the suppressor passes something of so short a sound. */
static double hold_meeting(bool forwards, bool back, const char *mode)
{
    suppressor towards[2] = {0};
    if (back)
        start_suppressor(&towards[0]);
    if (forwards)
        start_suppressor(&towards[1]);
    const path p = {
        .preset = "cable", .snr_db = 38, .wideband = true, .dead_s = 4, .change = suppress, .user = towards};
    const double seconds = run_session(&p, 1, mode);
    for (int i = 0; i < 2; i++)
        if (towards[i].child) {
            close(towards[i].to);
            waitpid(towards[i].child, NULL, 0);
            close(towards[i].from);
        }
    return seconds;
}

static void a_suppressor_each_way_means_voice(void **state)
{
    (void)state;
    assert_between(hold_meeting(true, true, "voice"), 20, 60);
}

static void a_suppressor_on_the_way_back_leaves_hiss_with_sung_answers(void **state)
{
    (void)state;
    assert_between(hold_meeting(false, true, NULL), 15, 35);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_suppressor_each_way_means_voice),
        cmocka_unit_test(a_suppressor_on_the_way_back_leaves_hiss_with_sung_answers)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
