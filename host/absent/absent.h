/* The files in this folder stand in for the optional features that a build leaves out. Each has the name of
 * its feature in the Makefile. */
#ifndef HOST_ABSENT_ABSENT_H
#define HOST_ABSENT_ABSENT_H

/* The end of the message that a user gets. */
#define NOT_BUILT_WITH(library)                                                                              \
    "this stillphone was built without " library "; install that and build it again"

#endif
