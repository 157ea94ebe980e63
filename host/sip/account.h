/* An account with a SIP provider, and the addresses that may be dialled. docs/sip.md describes its file. */
#ifndef HOST_SIP_ACCOUNT_H
#define HOST_SIP_ACCOUNT_H

#include "codec/base.h"

enum { SIP_TEXT = 256 };

/* Zeroed, it is none. */
typedef struct {
    char address[SIP_TEXT]; /* sip:NAME@DOMAIN */
    char user[SIP_TEXT], password[SIP_TEXT];
    char proxy[SIP_TEXT]; /* HOST or HOST:PORT, or empty */
} sip_account;

/* No error shows any part of the file, as that may be the password. */
bool sip_account_parse(sip_account *a, const char *text, size_t size, still_error *error);
/* Sets *exposed if other users can read it. */
bool sip_account_load(sip_account *a, const char *path, bool *exposed, still_error *error);
/* The address for what the user typed: sip:NAME@HOST, NAME@HOST, or a number at the account's provider. */
bool sip_address_of(const char *typed, const sip_account *a, char address[SIP_TEXT], still_error *error);
/* The HOST or HOST:PORT of an address that this module has made. */
const char *sip_host_of(const char *address);

#endif
