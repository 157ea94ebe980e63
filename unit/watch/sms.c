#include "unit/watch/sms.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "host/port/uart.h"

enum { MOST_UNANSWERED = 3 }; /* messages, each of which may have gone after all */
#define LONGEST_PAUSE_SECONDS 60.0
#define SIM_SECONDS 10.0 /* that one takes to start */
#define COMMAND_SECONDS 5.0
#define ESCAPE "\033" /* calls off a message that is half entered */
#define END_OF_MESSAGE "\032"

static bool starts(const modem_reader *r, const char *text)
{
    return strncmp(r->line, text, strlen(text)) == 0;
}

modem_word modem_read(modem_reader *r, uint8_t byte)
{
    if (byte != '\r' && byte != '\n') {
        if (r->length + 1 < sizeof r->line && byte >= ' ' && byte < 0x7F)
            r->line[r->length++] = (char)byte;
        r->line[r->length] = 0;
        if (r->skipping || strcmp(r->line, ">") != 0)
            return MODEM_NOTHING_YET;
        r->length = 0;
        return MODEM_PROMPT;
    }
    if (!r->length)
        return MODEM_NOTHING_YET;
    const bool skipped = r->skipping;
    r->length = 0;
    r->skipping = !skipped && starts(r, "+CMT:");
    if (skipped)
        return MODEM_NOTHING_YET;
    if (starts(r, "+CPIN:"))
        snprintf(r->sim, sizeof r->sim, "%.23s", r->line + 6 + strspn(r->line + 6, " "));
    r->accepted |= starts(r, "+CMGS:");
    return strcmp(r->line, "OK") == 0                                                 ? MODEM_OK
           : starts(r, "ERROR") || starts(r, "+CMS ERROR") || starts(r, "+CME ERROR") ? MODEM_ERROR
                                                                                      : MODEM_NOTHING_YET;
}

typedef struct {
    const sms_request *request;
    struct sp_port *uart;
    modem_reader reader;
    still_error *error;
} dialogue;

static bool say(dialogue *d, const char *text)
{
    const int length = (int)strlen(text), wrote = sp_blocking_write(d->uart, text, (size_t)length, 15000);
    return uart_check(wrote, d->request->port, d->error) &&
           (wrote == length || FAIL(d->error, "%s: the modem takes no data", d->request->port));
}

static bool await(dialogue *d, modem_word wanted, double seconds, const char *step)
{
    const char *name = d->request->port;
    for (const double deadline = monotonic_seconds() + seconds; monotonic_seconds() < deadline;) {
        uint8_t byte;
        const long got = uart_read(d->uart, name, &byte, 1, 50, d->error);
        if (got < 0)
            return false;
        if (stop_asked(&d->request->stop))
            return FAIL(d->error, "%s: stopped", name);
        const modem_word word = got ? modem_read(&d->reader, byte) : MODEM_NOTHING_YET;
        if (word == wanted)
            return true;
        if (word == MODEM_ERROR)
            return FAIL(d->error, "%s: the modem answered %s with %s", name, step, d->reader.line);
    }
    return FAIL(d->error, "%s: the modem did not answer %s in %g s", name, step, seconds);
}

static bool try_once(const sms_request *request, int *unanswered, still_error *error)
{
    dialogue d = {.request = request, .uart = uart_open(request->port, request->baud, error), .error = error};
    if (!d.uart)
        return false;
    const double seconds = fmin(COMMAND_SECONDS, request->timeout_s);
    char submit[32];
    snprintf(submit, sizeof submit, "AT+CMGS=%zu\r", strlen(request->pdu) / 2 - 1);
    sp_flush(d.uart, SP_BUF_INPUT);
    const bool ready = say(&d, "AT+CMGF=0\r") && await(&d, MODEM_OK, seconds, "AT+CMGF=0");
    bool sent = ready && say(&d, submit) && await(&d, MODEM_PROMPT, seconds, "AT+CMGS") &&
                say(&d, request->pdu) && say(&d, END_OF_MESSAGE);
    d.reader.accepted = false;
    const bool handed_over = sent;
    sent = sent && (await(&d, MODEM_OK, request->timeout_s, "the message") || d.reader.accepted);
    if (handed_over && !sent && !strstr(d.reader.line, "ERROR"))
        ++*unanswered;
    d.error = NULL;
    if (!sent && say(&d, ESCAPE "\r"))
        await(&d, MODEM_OK, fmin(seconds, 1), "");
    uart_close(d.uart);
    return sent;
}

static bool last_said(const dialogue *d, const char *code, const char *words)
{
    const char *colon = strchr(d->reader.line, ':');
    return colon && (strcmp(colon + 1, code) == 0 || contains_any_case(colon, words));
}

/* Some phones do not know the question, which is no fault. The codes are those of 3GPP TS 27.007. */
static bool check_sim(dialogue *d, double seconds)
{
    for (const double deadline = monotonic_seconds() + SIM_SECONDS;; sleep_seconds(1)) {
        if (!say(d, "AT+CPIN?\r"))
            return false;
        if (await(d, MODEM_OK, seconds, "AT+CPIN?") || !last_said(d, " 14", "busy") ||
            monotonic_seconds() > deadline)
            break;
    }
    if (last_said(d, " 10", "not inserted") || last_said(d, " 13", "failure") ||
        last_said(d, " 310", "not inserted"))
        return FAIL(d->error, "%s: the modem has no SIM that works", d->request->port);
    return !*d->reader.sim || strcmp(d->reader.sim, "READY") == 0 ||
           FAIL(d->error, "%s: the SIM is not ready (%s); if it is locked, turn its PIN off in a phone",
                d->request->port, d->reader.sim);
}

bool sms_check(const sms_request *request, still_error *error)
{
    dialogue d = {.request = request, .uart = uart_open(request->port, request->baud, error), .error = error};
    if (!d.uart)
        return false;
    const double seconds = fmin(COMMAND_SECONDS, request->timeout_s);
    sp_flush(d.uart, SP_BUF_INPUT);
    /* Without the first, a modem gives no cause with its ERROR. */
    if (say(&d, "AT+CMEE=1\r"))
        await(&d, MODEM_OK, fmin(seconds, 1), "");
    const bool ready = check_sim(&d, fmin(seconds, 2)) && say(&d, "AT+CMGF=0\r") &&
                       await(&d, MODEM_OK, seconds, "AT+CMGF=0");
    uart_close(d.uart);
    return ready;
}

bool sms_send(const sms_request *request, still_error *error)
{
    const double deadline = monotonic_seconds() + request->retry_s;
    for (int tries = 0, unanswered = 0; !try_once(request, &unanswered, error); tries++) {
        const double next = monotonic_seconds() + fmin(pow(2, tries), LONGEST_PAUSE_SECONDS);
        if (next > deadline || unanswered == MOST_UNANSWERED)
            return false;
        if (!tries)
            request->first_failure(error);
        while (monotonic_seconds() < next) {
            if (stop_asked(&request->stop))
                return false;
            sleep_seconds(0.1);
        }
    }
    return true;
}
