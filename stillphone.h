/* libstillphone: pictures to sound and back. This is the one header that a program needs.
 *
 * docs/library.md has a short program. Each header below opens with what it does. They name each other by
 * relative paths, so a program's own headers cannot be taken for them. */
#ifndef STILLPHONE_H
#define STILLPHONE_H

#include "codec/content.h"
#include "codec/picture.h"
#include "rx/monitor.h"
#include "rx/rx.h"
#include "tx/source.h"
#include "tx/tx.h"

#endif
