/* The sound of one call: SDP to agree on it, and G.711 or G.722 over RTP in packets of 20 ms. It is
 * read and written at WIDEBAND_HZ, whichever is agreed.
 *
 * sip_media_read() and sip_media_write() touch nothing of libre's. All calls are made under the agent's lock.
 */
#ifndef HOST_SIP_MEDIA_H
#define HOST_SIP_MEDIA_H

#include "codec/base.h"
#include "host/sip/libre.h"

typedef struct sip_media sip_media;

/* `receive` is to call sip_media_receive(). */
sip_media *sip_media_open(const struct sa *local, bool prefers_wideband, rtp_recv_h *receive, void *user,
                          still_error *error);
/* An offer or an answer. Returns 0 or an errno. */
int sip_media_describe(sip_media *m, bool offer, struct mbuf **description);
/* Takes the far end's. False if there is no codec of ours in it. Unless it is `trusted`, a description that
 * points away from where it came from is sent nothing until that place is heard: a stranger cannot so aim
 * sound at a third party. */
bool sip_media_agree(sip_media *m, const struct sip_msg *message, bool offer, bool trusted);
void sip_media_receive(sip_media *m, const struct sa *from, const struct rtp_header *header,
                       struct mbuf *payload);
/* Sends the packets that are due: of what was written, or of silence. */
void sip_media_send(sip_media *m);
bool sip_media_is_wideband(const sip_media *m);
double sip_media_silent_seconds(const sip_media *m);
/* Closes its socket. What has been heard can still be read. */
void sip_media_stop(sip_media *m);

size_t sip_media_read(sip_media *m, float *samples, size_t count);
/* Returns how many it had room for, and sets how long what is waiting will take. */
size_t sip_media_write(sip_media *m, const float *samples, size_t count, double *queued_s);
/* It must have been stopped. */
void sip_media_free(sip_media *m);

#endif
