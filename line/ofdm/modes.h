/* The fast modes are one modem with this table. docs/format.md specifies it.
 *
 * A frame stands alone: a known symbol, by which it is found, then data symbols with pilots scattered among
 * their carriers, which hold one LDPC code word. Lengths are in samples at 4000 a second, about the centre
 * frequency. */
#ifndef LINE_OFDM_MODES_H
#define LINE_OFDM_MODES_H

#include "line/dsp.h"

enum {
    OFDM_RATE_HZ = NARROWBAND_HZ,
    OFDM_CENTRE_HZ = 1850,
    OFDM_BASEBAND_HZ = OFDM_RATE_HZ / 2,
    OFDM_MOST_SIZE = 640,
    OFDM_MOST_CARRIERS = 488,
    OFDM_MOST_SYMBOLS = 17, /* with the known one */
    OFDM_MOST_CELLS = 5120,
    OFDM_MOST_BITS = 16384,
};

/* The modes, from the fastest down. The last carries only polls and ACKs. */
typedef enum {
    MODE_CABLE,
    MODE_PHONE,
    MODE_NOISY,
    MODE_ROOM,
    MODE_MOBILE,
    MODE_WEAK,
    MODE_CONTROL,
    OFDM_MODES
} ofdm_number;

typedef struct {
    const char *name;
    int size, guard;
    int first, carriers; /* the lowest carrier counts from the centre */
    int axis_bits;       /* of QAM: half the bits of a cell */
    int shaping;         /* per cent by which the outer levels are moved out, towards a Gaussian */
    int pilot_step;
    int rate;                        /* of the code, in thousandths */
    int least_symbols, most_symbols; /* of data in a frame */
    /* The sender's choices, which a receiver need not know: */
    int bridge_ms;  /* the loss that spare packets make good at the least */
    float clip_db;  /* of the envelope over its RMS */
    float needs_db; /* the quality at which its frames nearly always come through */
    int probe;      /* the figure in an ACK that tells how this mode would fare */
} ofdm_mode;

extern const ofdm_mode ofdm_modes[OFDM_MODES];

/* On the line, at 8000 a second. */
static inline int ofdm_symbol_samples(const ofdm_mode *m)
{
    return 2 * (m->size + m->guard);
}

static inline int ofdm_frame_samples(const ofdm_mode *m, int symbols)
{
    return (symbols + 1) * ofdm_symbol_samples(m);
}

/* +1 or -1 where a cell is known, 0 where it is data. Symbol 0 is all known, and alike for any `symbols`. */
int ofdm_known(const ofdm_mode *m, int symbols, int symbol, int carrier);
int ofdm_data_cells(const ofdm_mode *m, int symbols);
int ofdm_frame_bytes(const ofdm_mode *m, int symbols);

#endif
