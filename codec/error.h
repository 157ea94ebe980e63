/* How the library reports a failure: the call returns false or NULL and leaves one sentence, which names the
 * file or parameter and the cause, in the still_error that the caller passed. The caller may pass NULL. */
#ifndef STILL_ERROR_H
#define STILL_ERROR_H

#ifdef __cplusplus
#define STILL_API extern "C" __attribute__((visibility("default")))
#else
#define STILL_API __attribute__((visibility("default")))
#endif

typedef struct still_error {
    char text[1024];
} still_error;

#endif
