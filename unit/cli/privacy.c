#include "unit/cli/privacy.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <termios.h>
#include <unistd.h>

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

/* Ctrl-C ends the line instead of the program, so that the echo is always turned on again. False at the end
 * of the input. */
static bool read_unseen(int terminal, const char *prompt, char typed[PASSPHRASE_MOST_BYTES + 2])
{
    struct termios usual;
    if (tcgetattr(terminal, &usual) != 0)
        return false;
    struct termios unseen = usual;
    unseen.c_lflag = (usual.c_lflag & ~(tcflag_t)(ECHO | ISIG)) | ICANON;
    unseen.c_cc[VEOL] = usual.c_cc[VINTR];
    tcsetattr(terminal, TCSAFLUSH, &unseen);
    dprintf(terminal, "%s", prompt);
    const ssize_t count = read(terminal, typed, PASSPHRASE_MOST_BYTES + 1);
    tcsetattr(terminal, TCSAFLUSH, &usual);
    dprintf(terminal, "\n");
    if (count > 0 && (cc_t)typed[count - 1] == usual.c_cc[VINTR])
        raise(SIGINT);
    typed[count > 0 ? count : 0] = 0;
    return count > 0;
}

static bool ask_once(int terminal, const char *prompt, bool offers, bool *made_up, buffer *words,
                     still_error *error)
{
    char typed[PASSPHRASE_MOST_BYTES + 2];
    if (!read_unseen(terminal, prompt, typed))
        return FAIL(error, "no passphrase was typed");
    *made_up = offers && strcmp(typed, "\n") == 0;
    const bool done = (!*made_up || passphrase_make_up(typed, error)) && passphrase_tidy(typed, words, error);
    explicit_bzero(typed, sizeof typed);
    return done;
}

static bool ask_to_seal(int terminal, buffer *words, still_error *error)
{
    bool made_up;
    if (!ask_once(terminal, "Passphrase (or just Enter, to have a strong one made up): ", true, &made_up,
                  words, error))
        return false;
    if (made_up) {
        dprintf(terminal,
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
    const int terminal = open("/dev/tty", O_RDWR | O_NOCTTY | O_CLOEXEC);
    if (terminal < 0)
        return FAIL(error, "--private asks on a terminal, and there is none; use --passphrase-file FILE");
    const bool done = seals ? ask_to_seal(terminal, words, error)
                            : ask_once(terminal, "Passphrase: ", false, &(bool){0}, words, error);
    close(terminal);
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
