/* The passphrase of a command: from --passphrase-file, or asked for on the terminal with --private. */
#ifndef UNIT_CLI_PRIVACY_H
#define UNIT_CLI_PRIVACY_H

#include "codec/buffer.h"
#include "unit/cli/options.h"

#define ENCRYPTION_ON_AIR                                                                                    \
    "amateur radio rules forbid encryption in most countries; see that your licence allows it"

static inline bool privacy_is_wanted(const options *o)
{
    return o->is_private || o->passphrase_file;
}

/* Leaves `words` empty if none is wanted. A command that seals asks twice, and offers to make one up. On
 * failure it has said why. The caller gives the words to passphrase_forget(). */
exit_status privacy_get_passphrase(const options *o, bool seals, buffer *words);

static inline const char *passphrase_or_null(const buffer *words)
{
    return words->size ? buffer_text(words) : NULL;
}

#endif
