/* Runs a small neural network (a multilayer perceptron). Each neuron gives a weighted sum of the layer below,
 * plus its bias. In all layers but the last, a negative sum becomes 0. */
#ifndef LINE_SPOKEN_NETWORK_H
#define LINE_SPOKEN_NETWORK_H

#include "line/dsp.h"
#include "line/spoken/weights.h"

typedef struct network network;

network *network_create(const stored_network *stored, still_error *error);
/* The outputs last until the next run. */
const float *network_run(network *n, const float *inputs);
void network_destroy(network *n);

#endif
