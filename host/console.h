/* The program's standard streams, and the terminal at which its user sits. */
#ifndef HOST_CONSOLE_H
#define HOST_CONSOLE_H

#include "codec/base.h"

typedef enum { CONSOLE_OUTPUT, CONSOLE_ERROR } console_stream;

/* A program calls this first. From then on a closed pipe or a file size limit is an error to report, and not
 * a reason to die with work unsaved. CONSOLE_ERROR becomes a copy of standard error, as that is silenced for
 * every thread while a sound card is opened. */
void console_begin(void);
bool console_is_terminal(console_stream stream);
/* It is not buffered. */
void console_printf(console_stream stream, const char *format, ...) PRINTF_LIKE(2);
/* For a child process to print to. */
int console_descriptor(console_stream stream);

typedef struct {
    int columns, rows;
} console_size;

/* Of the terminal that shows standard error. Zero if there is none. */
console_size console_measure(void);

/* The user's terminal, wherever the standard streams lead. */
typedef struct prompter prompter;

/* NULL if there is none. */
prompter *prompter_open(void);
void prompter_say(prompter *p, const char *format, ...) PRINTF_LIKE(2);
/* Reads a line, with its newline, and does not show it. False at the end of the input. */
bool prompter_ask_unseen(prompter *p, const char *prompt, char *typed, size_t size);
void prompter_close(prompter *p);

#endif
