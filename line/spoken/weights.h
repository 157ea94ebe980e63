/* The weights of the two small neural networks that hear spoken syllables. They are no part of the format.
 * tests/training/train.py makes them, from random syllables sent through random paths. */
#ifndef LINE_SPOKEN_WEIGHTS_H
#define LINE_SPOKEN_WEIGHTS_H

#include <stdint.h>

enum { NETWORK_LAYERS = 3 };

typedef struct {
    float scale; /* of its weights */
    float bias;
} stored_neuron;

typedef struct {
    struct stored_layer {
        int inputs, outputs;   /* The inputs are a multiple of 8. */
        const int8_t *weights; /* those of each neuron in turn */
        const stored_neuron *neurons;
    } layers[NETWORK_LAYERS];
} stored_network;

extern const stored_network spoken_finder_network, spoken_reader_network;

#endif
