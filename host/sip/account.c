#include "host/sip/account.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "host/input.h"

enum { MOST_FILE_BYTES = 4096 };
#define ALPHANUMERIC "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"

const char *sip_host_of(const char *address)
{
    return strchr(address, '@') ? strchr(address, '@') + 1 : address + strlen("sip:");
}

static bool is_host(const char *text)
{
    char host[256], port[8];
    return !text[strspn(text, ALPHANUMERIC ".-:[]")] && split_host_and_port(text, "", "", host, port) &&
           *host;
}

/* Nothing else may pass, since it goes into the headers as it is. */
static bool is_address(const char *address)
{
    const char *name = address + strlen("sip:"), *end = name + strspn(name, ALPHANUMERIC "-_.!~*'()+%");
    return is_host(sip_host_of(address)) && (!strchr(address, '@') || (*end == '@' && end > name));
}

static bool dial_number(const char *typed, const sip_account *a, char address[SIP_TEXT], still_error *error)
{
    char digits[40] = "";
    size_t count = 0;
    for (; *typed && count + 4 < sizeof digits; typed++)
        if (!strchr(" -().", *typed))
            count += (size_t)snprintf(digits + count, 4, *typed == '#' ? "%%%X" : "%c", *typed);
    if (!*a->address) {
        error_set(error, "a number needs an account with a provider, and sip:NAME@HOST needs none");
        error_advise(error, "--sip-account gives one");
        return false;
    }
    snprintf(address, SIP_TEXT, "sip:%s@%.200s", digits, sip_host_of(a->address));
    return (count && !*typed) || FAIL(error, "that is no telephone number");
}

bool sip_address_of(const char *typed, const sip_account *a, char address[SIP_TEXT], still_error *error)
{
    if (*typed && !typed[strspn(typed, "0123456789+*# -().")])
        return dial_number(typed, a, address, error);
    const bool has_scheme = strncasecmp(typed, "sip:", 4) == 0;
    return ((has_scheme || strchr(typed, '@')) &&
            snprintf(address, SIP_TEXT, "sip:%s", typed + 4 * has_scheme) < SIP_TEXT &&
            is_address(address)) ||
           FAIL(error,
                "an address is sip:NAME@HOST or sip:NAME@HOST:PORT, with no password in it, or a number");
}

static char *trimmed(char *text)
{
    text += strspn(text, " \t");
    for (char *end = strchr(text, 0); end > text && isspace((unsigned char)end[-1]);)
        *--end = 0;
    return text;
}

static bool take_line(sip_account *a, char *line)
{
    const char *key = trimmed(strsep(&line, "="));
    if (*key == '#' || (!*key && !line))
        return true;
    char *field = strcasecmp(key, "address") == 0    ? a->address
                  : strcasecmp(key, "user") == 0     ? a->user
                  : strcasecmp(key, "password") == 0 ? a->password
                  : strcasecmp(key, "proxy") == 0    ? a->proxy
                                                     : NULL;
    return field && line && snprintf(field, SIP_TEXT, "%s", trimmed(line)) < SIP_TEXT;
}

bool sip_account_parse(sip_account *a, const char *text, size_t size, still_error *error)
{
    char copy[MOST_FILE_BYTES + 1] = "", typed[SIP_TEXT], *rest = copy;
    *a = (sip_account){0};
    if (size > MOST_FILE_BYTES || memchr(text, 0, size))
        return FAIL(error, "an account is a few lines of plain text, in UTF-8");
    memcpy(copy, text, size);
    rest += strncmp(copy, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    for (int number = 1; rest; number++)
        if (!take_line(a, strsep(&rest, "\n")))
            return FAIL(error, "line %d is not address=, password=, user= or proxy=", number);
    memcpy(typed, a->address, sizeof typed);
    if (!strchr(typed, '@') || !sip_address_of(typed, &(sip_account){0}, a->address, NULL))
        return FAIL(error, "it needs a line such as address=sip:NAME@PROVIDER");
    if (strncasecmp(a->proxy, "sip:", 4) == 0)
        memmove(a->proxy, a->proxy + 4, sizeof a->proxy - 4);
    if (!*a->user)
        snprintf(a->user, sizeof a->user, "%.*s", (int)strcspn(a->address + 4, "@"), a->address + 4);
    return ((!*a->proxy || is_host(a->proxy)) && !strpbrk(a->user, "\"\\\r")) ||
           FAIL(error, "its proxy is not HOST or HOST:PORT, or its user has a quote in it");
}

bool sip_account_load(sip_account *a, const char *path, bool *exposed, still_error *error)
{
    input *in = input_open(path, (stopper){0}, error);
    if (!in)
        return false;
    size_t size = MOST_FILE_BYTES + 1;
    const char *text = (const char *)input_peek(in, &size);
    struct stat status;
    *exposed = fstat(in->fd, &status) == 0 && S_ISREG(status.st_mode) && status.st_mode & S_IROTH;
    const bool parsed = sip_account_parse(a, text, size, error);
    if (!parsed && input_check(in, error))
        error_name(error, path);
    input_close(in);
    return parsed;
}
