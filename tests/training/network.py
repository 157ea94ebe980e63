"""A small neural network with rectified hidden layers, whose outputs are log-likelihood ratios, and its training."""
import numpy as np

BATCH = 256
LEARNING_RATE = 3e-3
WEIGHT_DECAY = 0.05


def run(layers, inputs):
    """Gives the values of every layer, from the inputs to the outputs."""
    values = [inputs]
    for n, (weights, biases) in enumerate(layers):
        sums = values[-1] @ weights + biases
        values.append(sums if n == len(layers) - 1 else np.maximum(sums, 0))
    return values


def gradients(layers, inputs, zeros):
    """Of the cross entropy. `zeros` is 1 where the bit is 0, which a positive output stands for."""
    values = run(layers, inputs)
    error = (0.5 + 0.5 * np.tanh(values[-1] / 2) - zeros) / len(inputs)
    found = []
    for (weights, _), below in zip(layers[::-1], values[-2::-1]):
        found = [below.T @ error, error.sum(0)] + found
        if below is not inputs:
            error = (error @ weights.T) * (below > 0)
    return found


def train(inputs, zeros, hidden, epochs, rng):
    """By Adam, with weight decay and a learning rate that falls to nothing. The inputs are standardised for it, and
    that is then folded into the first layer."""
    mean, spread = inputs.mean(0, dtype="f8").astype("f4"), inputs[::7].std(0, dtype="f8").astype("f4") + 1e-3
    sizes = [inputs.shape[1], *hidden, zeros.shape[1]]
    layers = [(rng.normal(0, a ** -0.5, (a, b)).astype("f4"), np.zeros(b, "f4")) for a, b in zip(sizes, sizes[1:])]
    parameters = [array for layer in layers for array in layer]
    means, squares = ([np.zeros_like(array) for array in parameters] for _ in range(2))
    steps = epochs * len(inputs) // BATCH
    for step in range(steps):
        chosen = rng.integers(len(inputs), size=BATCH)
        rate = LEARNING_RATE * min(step / 300, 1 - step / steps)
        slopes = gradients(layers, (inputs[chosen] - mean) / spread, zeros[chosen])
        for array, slope, slope_mean, square in zip(parameters, slopes, means, squares):
            slope_mean += 0.1 * (slope - slope_mean)
            square += 0.01 * (slope * slope - square)
            array -= rate * (slope_mean / np.sqrt(square + 1e-14) + WEIGHT_DECAY * array)
    weights, biases = layers[0]
    return [(weights / spread[:, None], biases - (mean / spread) @ weights), *layers[1:]]


def information(llrs, zeros):
    """The bits that each output tells, for a decoder that believes it."""
    return 1 - np.logaddexp(0, np.where(zeros, -llrs, llrs)) / np.log(2)
