/* The core's one source of chance. The platform defines it: host/seed.c, or the page. */
#ifndef CODEC_SEED_H
#define CODEC_SEED_H

#include "codec/base.h"

/* It differs from call to call and from machine to machine. It is not for secrets. */
uint64_t unrepeatable_seed(void);

#endif
