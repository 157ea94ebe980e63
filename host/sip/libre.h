/* libre's headers, with what they must be told of the system. */
#ifndef HOST_SIP_LIBRE_H
#define HOST_SIP_LIBRE_H

#include <stdbool.h>
#include <stdint.h>

#define HAVE_INTTYPES_H
#define HAVE_STDBOOL_H
#define HAVE_INET6
#include <re.h>

#endif
