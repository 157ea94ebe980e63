/* Sends a text message through a GSM modem or phone, in the PDU mode of 3GPP TS 27.005. */
#ifndef UNIT_WATCH_SMS_H
#define UNIT_WATCH_SMS_H

#include "host/system.h"

typedef enum { MODEM_NOTHING_YET, MODEM_OK, MODEM_PROMPT, MODEM_ERROR } modem_word;

/* Picks the words that matter out of a modem's echo and its unasked messages. It starts zeroed. */
typedef struct {
    char line[120]; /* printable; after MODEM_ERROR, that line */
    size_t length;
    bool accepted; /* a +CMGS line has come */
    char sim[24];  /* what the last +CPIN line said */
    bool skipping; /* the next line is the text of an incoming message */
} modem_reader;

modem_word modem_read(modem_reader *r, uint8_t byte);

typedef struct {
    const char *port, *pdu;
    int baud;
    double timeout_s; /* for the network's answer */
    double retry_s;   /* for which it keeps trying */
    void (*first_failure)(const still_error *cause);
    stopper stop;
} sms_request;

/* Whether there is a modem, with a SIM that is ready. */
bool sms_check(const sms_request *request, still_error *error);
/* Tries again after 1 s, 2 s, 4 s and so on up to a minute. */
bool sms_send(const sms_request *request, still_error *error);

#endif
