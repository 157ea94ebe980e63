#include "host/port/cards.h"

#include <errno.h>
#include <fcntl.h>
#include <portaudio.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "host/port/pulse_watch.h"
#include "station/json.h"

/* PortAudio's calls wait half a minute for a frozen sound server, and no signal ends that. So it is asked
 * first. */
#define OPENING_PATIENCE_SECONDS 2.5
#define CLOSING_PATIENCE_SECONDS 0.5

/* Streams that could not be closed. Like PortAudio's own state, they belong to the process. */
static card_stream *abandoned;

int stderr_mute(void)
{
    const int saved = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 3),
              nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
    if (saved >= 0 && nowhere >= 0)
        dup2(nowhere, STDERR_FILENO);
    if (nowhere >= 0)
        close(nowhere);
    return saved;
}

void stderr_restore(int saved)
{
    if (saved < 0)
        return;
    dup2(saved, STDERR_FILENO);
    close(saved);
}

/* PortAudio 19.6.0 fails an assertion when ALSA has no device that cannot be opened, as when it has none at
 * all. A child finds that out, so that it does not take the program with it. */
static bool would_abort(void)
{
    const pid_t child = fork();
    if (child == 0) {
        setrlimit(RLIMIT_CORE, &(struct rlimit){.rlim_cur = 0, .rlim_max = 0});
        alarm(10);
        if (Pa_Initialize() == paNoError)
            Pa_Terminate();
        _exit(0);
    }
    int status = 0;
    while (child > 0 && waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    return WIFSIGNALED(status) && WTERMSIG(status) == SIGABRT;
}

static void close_now(card_stream *s)
{
    const int saved = stderr_mute();
    if (s->stream)
        Pa_CloseStream(s->stream);
    Pa_Terminate();
    stderr_restore(saved);
    free(s->owner);
}

void cards_close_stream(card_stream *s)
{
    if (!s->stream || (!abandoned && !pulse_is_frozen(CLOSING_PATIENCE_SECONDS))) {
        close_now(s);
        return;
    }
    s->next = abandoned;
    abandoned = s;
}

bool cards_begin(still_error *error)
{
    if (pulse_is_frozen(OPENING_PATIENCE_SECONDS))
        return FAIL(error,
                    "sound cards: the sound server (PulseAudio or PipeWire) does not answer; restart it");
    while (abandoned) {
        card_stream *s = abandoned;
        abandoned = s->next;
        close_now(s);
    }
    const int saved = stderr_mute();
    const bool hopeless = Pa_GetDeviceCount() == paNotInitialized && would_abort();
    const PaError trouble = hopeless ? paInternalError : Pa_Initialize();
    stderr_restore(saved);
    if (hopeless)
        return FAIL(error, "sound cards: PortAudio cannot list them; ALSA may have none");
    return trouble == paNoError || FAIL(error, "sound cards: %s", Pa_GetErrorText(trouble));
}

void cards_end(void)
{
    const int saved = stderr_mute();
    Pa_Terminate();
    stderr_restore(saved);
}

bool cards_describe(int number, card_info *info)
{
    const PaDeviceInfo *device = Pa_GetDeviceInfo(number);
    if (device)
        *info = (card_info){.name = device->name,
                            .inputs = device->maxInputChannels,
                            .outputs = device->maxOutputChannels,
                            .rate_hz = (int)device->defaultSampleRate,
                            .default_input = number == Pa_GetDefaultInputDevice(),
                            .default_output = number == Pa_GetDefaultOutputDevice()};
    return device != NULL;
}

static int find_by_name(const char *name, bool sending, still_error *error)
{
    card_info card;
    int exact = -1, partial = -1, partials = 0;
    const char *slot = strstr(name, " (hw:"); /* The slot may change when it is plugged in again. */
    for (int n = 0; cards_describe(n, &card); n++) {
        const bool able = (sending ? card.outputs : card.inputs) > 0;
        if (strcmp(card.name, name) == 0 && (exact < 0 || able))
            exact = n;
        if (able && (slot ? strncmp(card.name, name, (size_t)(slot - name) + strlen(" (hw:")) == 0
                          : strcasestr(card.name, name) != NULL)) {
            partial = n;
            partials++;
        }
    }
    char *end;
    const long number = strtol(name, &end, 10);
    if (exact >= 0)
        return exact;
    if (*name && !*end && number >= 0 && number < Pa_GetDeviceCount())
        return (int)number;
    if (partials == 1)
        return partial;
    error_set(error, "%s: %s", name,
              partials ? "several sound cards have that in their names"
                       : "no such sound card, or another program holds it");
    error_advise(error, "`stillphone devices` lists them");
    return -1;
}

int cards_find(const char *name, bool sending, still_error *error)
{
    const int number = name      ? find_by_name(name, sending, error)
                       : sending ? Pa_GetDefaultOutputDevice()
                                 : Pa_GetDefaultInputDevice();
    card_info card;
    if (!name && number < 0)
        error_set(error, "no sound card was found to %s", sending ? "play on" : "record from");
    if (!cards_describe(number, &card))
        return -1;
    if ((sending ? card.outputs : card.inputs) > 0)
        return number;
    error_set(error, "%s: this sound card cannot %s", card.name, sending ? "play" : "record");
    return -1;
}

void json_card(buffer *b, int number, const card_info *card)
{
    json_number(b, "number", number);
    json_text(b, "name", card->name);
    json_number(b, "inputs", card->inputs);
    json_number(b, "outputs", card->outputs);
    json_number(b, "rate_hz", card->rate_hz);
    json_bool(b, "default_input", card->default_input);
    json_bool(b, "default_output", card->default_output);
}
