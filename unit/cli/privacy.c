#include "unit/cli/privacy.h"

#include <sodium.h>
#include <stdio.h>

#include "codec/seal/passphrase.h"
#include "host/contents.h"
#include "unit/cli/cli.h"

/* A shorter one can be guessed by trying, from a recording of the sound. */
enum { LEAST_STRONG_BYTES = 16 };

static bool read_from_file(const char *path, buffer *words, still_error *error)
{
    buffer text = {0};
    if (!contents_read_text(path, (size_t)4 * PASSPHRASE_MOST_BYTES, &text, error))
        return false;
    const bool done = passphrase_tidy(buffer_text(&text), words, error);
    passphrase_forget(&text);
    if (!done)
        error_name(error, path);
    return done;
}

static bool ask_once(prompter *terminal, const char *prompt, bool offers, bool *made_up, buffer *words,
                     still_error *error)
{
    char typed[PASSPHRASE_MOST_BYTES + 2];
    if (!prompter_ask_unseen(terminal, prompt, typed, sizeof typed))
        return FAIL(error, "no passphrase was typed");
    *made_up = offers && strcmp(typed, "\n") == 0;
    const bool done = (!*made_up || passphrase_make_up(typed, error)) && passphrase_tidy(typed, words, error);
    sodium_memzero(typed, sizeof typed);
    return done;
}

static bool ask_to_seal(prompter *terminal, buffer *words, still_error *error)
{
    bool made_up;
    if (!ask_once(terminal, "Passphrase (or just Enter, to have a strong one made up): ", true, &made_up,
                  words, error))
        return false;
    if (made_up) {
        prompter_say(
            terminal,
            "The passphrase is: %s\nWrite it down, and give it to the far end by another way than this "
            "line.\n",
            buffer_text(words));
        return true;
    }
    buffer again = {0};
    const bool asked = ask_once(terminal, "The same again: ", false, &made_up, &again, error);
    const bool same = asked && strcmp(buffer_text(words), buffer_text(&again)) == 0;
    passphrase_forget(&again);
    return same || (asked && FAIL(error, "the two passphrases differ, so nothing is sent"));
}

static bool ask(bool seals, buffer *words, still_error *error)
{
    prompter *terminal = prompter_open();
    if (!terminal)
        return FAIL(error, "--private asks on a terminal, and there is none; use --passphrase-file FILE");
    const bool done = seals ? ask_to_seal(terminal, words, error)
                            : ask_once(terminal, "Passphrase: ", false, &(bool){0}, words, error);
    prompter_close(terminal);
    return done;
}

exit_status privacy_get_passphrase(const options *o, bool seals, buffer *words)
{
    *words = (buffer){0};
    if (!privacy_is_wanted(o))
        return EXIT_DONE;
    if (o->ptt)
        warn(ENCRYPTION_ON_AIR);
    still_error error;
    if (o->passphrase_file ? !read_from_file(o->passphrase_file, words, &error)
                           : !ask(seals, words, &error)) {
        passphrase_forget(words);
        return failed(&error);
    }
    if (seals && words->size < LEAST_STRONG_BYTES)
        warn("so short a passphrase can be guessed; --private can make up a strong one");
    return EXIT_DONE;
}
