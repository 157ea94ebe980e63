/* Takes the echoes of a room out of a picture that came from a loudspeaker.
 *
 * Model: heard = h * sent + noise, where h lasts about a quarter of a second and changes little during the
 * picture. All that is known of what was sent is its sync pulses, and that its envelope is constant. The
 * first tells whether there are echoes: the sound at the pulses' frequency that follows them, in phase from
 * line to line. The second gives the equaliser w, by the least-squares constant modulus algorithm, on Welch's
 * averaged spectra:
 *
 *     z = w * heard,    W = mean(FFT(z / |z|) conj(Heard)) / mean(|Heard|^2),    and again. */
#ifndef LINE_SSTV_ROOM_H
#define LINE_SSTV_ROOM_H

#include "line/sstv/track.h"

bool room_has_echoes(const iq_buffer *t, const track *k);
/* Changes the picture's stretch of the buffer, and returns true, if that makes its envelope clearly steadier.
 */
bool room_equalise(iq_buffer *t, const track *k);

#endif
