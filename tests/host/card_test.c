/* The port for sound cards, on a stand-in for PortAudio that asks for large blocks with no rest between them,
 * as a sound server does while it fills its buffer. The writer then nearly always meets a callback midway. */
#include "tests/support/kit.h"

#include <portaudio.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "host/port/port.h"

enum { RATE_HZ = 48000, BLOCK = RATE_HZ, TRIES = 10 };
#define PATIENCE_SECONDS 20.0

static struct {
    PaStreamCallback *callback;
    void *user;
    pthread_t thread;
    atomic_bool is_running;
    atomic_long calls, sounded;
} server;

static void *ask_for_blocks(void *unused)
{
    static float block[BLOCK];
    while (server.is_running) {
        server.callback(NULL, block, BLOCK, NULL, 0, server.user);
        server.calls++;
        for (int i = 0; i < BLOCK && block[i] != 0; i++)
            server.sounded++;
    }
    return unused;
}

PaError Pa_Initialize(void)
{
    return paNoError;
}

PaError Pa_Terminate(void)
{
    return paNoError;
}

PaDeviceIndex Pa_GetDeviceCount(void)
{
    return 1;
}

const PaDeviceInfo *Pa_GetDeviceInfo(PaDeviceIndex device)
{
    static const PaDeviceInfo info = {.name = "eager", .maxOutputChannels = 1, .defaultSampleRate = RATE_HZ};
    return device == 0 ? &info : NULL;
}

PaError Pa_OpenStream(PaStream **stream, const PaStreamParameters *inputParameters,
                      const PaStreamParameters *outputParameters, double sampleRate,
                      unsigned long framesPerBuffer, PaStreamFlags streamFlags,
                      PaStreamCallback *streamCallback, void *userData)
{
    (void)framesPerBuffer;
    (void)streamFlags;
    assert_true(!inputParameters && outputParameters->channelCount == 1 && sampleRate == RATE_HZ);
    server.callback = streamCallback;
    server.user = userData;
    *stream = &server;
    return paNoError;
}

PaError Pa_StartStream(PaStream *stream)
{
    server.calls = server.sounded = 0;
    server.is_running = true;
    return pthread_create(&server.thread, NULL, ask_for_blocks, stream) ? paInternalError : paNoError;
}

PaError Pa_IsStreamActive(PaStream *stream)
{
    return stream && server.is_running;
}

const PaStreamInfo *Pa_GetStreamInfo(PaStream *stream)
{
    (void)stream;
    return NULL;
}

PaError Pa_CloseStream(PaStream *stream)
{
    (void)stream;
    server.is_running = false;
    return pthread_join(server.thread, NULL) ? paInternalError : paNoError;
}

static bool is_past(void *deadline)
{
    return monotonic_seconds() > *(const double *)deadline;
}

static void a_queue_that_fills_during_a_callback_is_played(void **state)
{
    (void)state;
    static float sound[BLOCK];
    for (int i = 0; i < BLOCK; i++)
        sound[i] = 0.5F;
    for (int n = 0; n < TRIES; n++) {
        double deadline = monotonic_seconds() + PATIENCE_SECONDS;
        const port_request request = {
            .name = "eager", .sending = true, .stop = {.asked = is_past, .user = &deadline}};
        still_error error = {0};
        port *card = port_open_card(&request, &error);
        assert_non_null(card);
        while (server.calls == 0)
            sleep_seconds(0.001);
        assert_true(port_write(card, sound, BLOCK, &error));
        assert_true(port_write(card, sound, 0, &error)); /* This waits for room. */
        assert_true(port_close(card, true, &error));
        assert_int_equal(server.sounded, BLOCK);
    }
}

int main(void)
{
    setenv("PULSE_SERVER", "unix:/nonexistent", 1); /* The user's own sound server is left alone. */
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_queue_that_fills_during_a_callback_is_played)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
