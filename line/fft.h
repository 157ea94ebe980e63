/* The discrete Fourier transform, by KissFFT. Neither direction scales. */
#ifndef LINE_FFT_H
#define LINE_FFT_H

#include <kiss_fft.h>

#include "line/dsp.h"

typedef struct kiss_fft_state fft;

static inline fft *fft_create(int size, bool inverse, still_error *error)
{
    fft *f = kiss_fft_alloc(size, inverse, NULL, NULL);
    if (!f)
        out_of_memory(error);
    return f;
}

/* Not in place, for which KissFFT would allocate. */
static inline void fft_run(fft *f, const cplx *in, cplx *out)
{
    _Static_assert(sizeof(kiss_fft_cpx) == sizeof(cplx), "KissFFT must be built for float");
    kiss_fft(f, (const kiss_fft_cpx *)in, (kiss_fft_cpx *)out);
}

static inline void fft_destroy(fft *f)
{
    kiss_fft_free(f);
}

#endif
