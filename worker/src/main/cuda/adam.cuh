// Adam's step, and the gates and knots that follow from it. The constants are those of the host: AdamStep, CpuGates and
// FreeKnots give their reasons.
#pragma once
#include "trial.cuh"

constexpr double MEAN_DECAY = 0.9;
constexpr double SQUARE_DECAY = 0.999;
constexpr double EPSILON = 1e-7;
constexpr double LEAST_GATE = 1e-100;
constexpr double MAX_LOGIT_SPREAD = 18;

__device__ inline bool adamResets(const Trial& t, int epoch) {
    return (t.restartEvery > 0 ? epoch % t.restartEvery : epoch) == 0;
}

__device__ inline void countAdamStep(const Trial& t, Progress& progress, int epoch) {
    progress.meanDecayed = MEAN_DECAY * (adamResets(t, epoch) ? 1 : progress.meanDecayed);
    progress.squareDecayed = SQUARE_DECAY * (adamResets(t, epoch) ? 1 : progress.squareDecayed);
}

struct AdamStep {
    bool resets;
    double rate, epsilon;

    __device__ AdamStep(const Trial& t, const Progress& progress, int epoch) : resets(adamResets(t, epoch)) {
        double squareCorrection = sqrt(1 - progress.squareDecayed);
        rate = (2 * epoch < t.epochs ? t.earlyRate : t.lateRate) * squareCorrection / (1 - progress.meanDecayed);
        epsilon = EPSILON * squareCorrection;
    }

    // Updates a parameter's running means, and returns its move.
    __device__ double move(double slope, double& mean, double& square) const {
        mean = (resets ? 0 : MEAN_DECAY * mean) + (1 - MEAN_DECAY) * slope;
        square = (resets ? 0 : SQUARE_DECAY * square) + (1 - SQUARE_DECAY) * slope * slope;
        return -rate * mean / (sqrt(square) + epsilon);
    }
};

// The gates stand in for their logits: a move m multiplies a gate by exp(m).
__device__ inline void moveGates(const Trial& t, const AdamStep& step) {
    for (int i : share(gateCount(t))) {
        t.gates[i] *= exp(step.move(t.gateGradient[i], t.gateMeans[i], t.gateSquares[i]));
    }
}

__device__ inline void sumGates(const Trial& t) {
    for (int node : share(t.nodes)) {
        double sum = 0;
        for (int i = node * t.cells; i < (node + 1) * t.cells; i++) sum += t.gates[i];
        t.nodeSums[node] = 1 / sum;
    }
}

__device__ inline void normaliseGates(const Trial& t) {
    for (int i : share(gateCount(t))) {
        double gate = t.gates[i] * t.nodeSums[i / t.cells];
        t.gates[i] = gate < LEAST_GATE ? LEAST_GATE : gate;
    }
}

__device__ inline void moveKnotLogits(const Trial& t, const AdamStep& step) {
    for (int i : share(intervalCount(t))) {
        t.knotLogits[i] += step.move(t.knotGradient[i], t.knotMeans[i], t.knotSquares[i]);
    }
}

__device__ inline void findLargestLogits(const Trial& t, double (&largest)[MAX_DIMENSION]) {
    for (int axis : share(t.dimension)) {
        double most = t.knotLogits[axis * t.splines];
        for (int i = 1; i < t.splines; i++) most = fmax(most, t.knotLogits[axis * t.splines + i]);
        largest[axis] = most;
    }
}

__device__ inline void weighIntervals(const Trial& t, const double (&largest)[MAX_DIMENSION]) {
    for (int i : share(intervalCount(t))) {
        t.knotLogits[i] = fmax(t.knotLogits[i], largest[i / t.splines] - MAX_LOGIT_SPREAD);
        t.knotShares[i] = exp(t.knotLogits[i] - largest[i / t.splines]);
    }
}

// Far from zero a narrow interval can round to nothing, so knots are kept at least one number apart.
__device__ inline void placeKnots(const Trial& t) {
    constexpr double FAR = 0x1.fffffffffffffp1023;
    for (int axis : share(t.dimension)) {
        int from = axis * t.splines;
        double sum = 0;
        for (int i = 0; i < t.splines; i++) sum += t.knotShares[from + i];
        double normaliser = 1 / sum, fraction = 0, previous = t.lower[axis];
        for (int i = 0; i < t.splines; i++) {
            fraction += t.knotShares[from + i] *= normaliser;
            double place = t.lower[axis] + fraction * (t.upper[axis] - t.lower[axis]);
            knotAt(t, axis, i + 1) = previous = place > previous ? place : nextafter(previous, FAR);
        }
        knotAt(t, axis, t.splines) = t.upper[axis];
        for (int knot = t.splines - 1; knot > 0 && knotAt(t, axis, knot) >= knotAt(t, axis, knot + 1); knot--) {
            knotAt(t, axis, knot) = nextafter(knotAt(t, axis, knot + 1), -FAR);
        }
    }
}
