#include "line/spoken/network.h"

#include <stdlib.h>

struct network {
    const stored_network *stored;
    float *weights[NETWORK_LAYERS], *outputs[NETWORK_LAYERS];
    float room[];
};

network *network_create(const stored_network *stored, still_error *error)
{
    size_t count = 0;
    for (int i = 0; i < NETWORK_LAYERS; i++)
        count += (size_t)(stored->layers[i].inputs + 1) * (size_t)stored->layers[i].outputs;
    network *n = allocate(1, sizeof *n + count * sizeof *n->room, error);
    if (!n)
        return NULL;
    n->stored = stored;
    float *next = n->room;
    for (int i = 0; i < NETWORK_LAYERS; i++) {
        const struct stored_layer *layer = &stored->layers[i];
        n->weights[i] = next;
        for (int w = 0; w < layer->inputs * layer->outputs; w++)
            *next++ = layer->neurons[w / layer->inputs].scale * (float)layer->weights[w];
        n->outputs[i] = next;
        next += layer->outputs;
    }
    return n;
}

const float *network_run(network *n, const float *inputs)
{
    const float *below = inputs;
    for (int i = 0; i < NETWORK_LAYERS; i++) {
        const struct stored_layer *layer = &n->stored->layers[i];
        for (int neuron = 0; neuron < layer->outputs; neuron++) {
            const float *weights = n->weights[i] + neuron * layer->inputs;
            const float sum = dot(below, weights, layer->inputs) + layer->neurons[neuron].bias;
            n->outputs[i][neuron] = i == NETWORK_LAYERS - 1 ? sum : max_float(sum, 0);
        }
        below = n->outputs[i];
    }
    return below;
}

void network_destroy(network *n)
{
    free(n);
}
