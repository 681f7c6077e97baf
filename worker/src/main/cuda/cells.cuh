// Between the nodes and the cells: A = (W x I) G (W x I)^T + ridge I, its right side, and D = W^T C. The moments are
// reduced first, and multiplied out into pairs of terms last.
#pragma once
#include "cholesky.cuh"

constexpr double RIDGE_GROWTH = 4;
constexpr double ROUNDING_UNIT = 0x1p-52;

// How many cells a thread reduces at once, so that it loads five numbers for four products, and not eight.
constexpr int STRIP = 4;

__device__ inline void reduceNeighbours(const Trial& t) {
    for (int i : share(gateCount(t) * t.doubledTerms)) {
        int cell = i % t.cells, term = i / t.cells % t.doubledTerms, node = i / t.cells / t.doubledTerms;
        double sum = 0;
        for (int slot = node * t.slots; slot < (node + 1) * t.slots; slot++) {
            sum += t.nodeMoments[slot * t.doubledTerms + term] * t.gates[t.neighbours[slot] * t.cells + cell];
        }
        t.halfReduced[i] = sum;
    }
}

__device__ inline void reduceNodes(const Trial& t) {
    int columns = t.doubledTerms * t.cells;
    for (int i : share((t.cells + STRIP - 1) / STRIP * columns)) {
        int first = i / columns * STRIP, column = i % columns;
        if (column % t.cells >= first + STRIP) continue;
        double sums[STRIP] = {};
        for (int node = 0; node < t.nodes; node++) {
            double half = t.halfReduced[node * columns + column];
#pragma unroll
            for (int j = 0; j < STRIP; j++) sums[j] += half * t.gates[node * t.cells + min(first + j, t.cells - 1)];
        }
#pragma unroll
        for (int j = 0; j < STRIP; j++) {
            if (first + j < t.cells) t.cellMoments[(first + j) * columns + column] = sums[j];
        }
    }
}

__device__ inline void reduceLoad(const Trial& t) {
    for (int i : share(t.order)) {
        int term = i / t.cells, cell = i % t.cells;
        double sum = 0;
        for (int node = 0; term < t.terms && node < t.nodes; node++) {
            sum += t.load[node * t.terms + term] * t.gates[node * t.cells + cell];
        }
        t.rightSide[i] = sum;
    }
}

// The moment of the product of two terms, the first no later than the second, from those of the doubled terms.
__device__ inline double ofProduct(const Trial& t, int term, int other, Array<double> moments, int start, int stride) {
    int pair = term * t.terms - term * (term + 1) / 2 + other;
    double sum = 0;
    for (int i = t.productEnds[pair]; i < t.productEnds[pair + 1]; i++) {
        sum += t.productShares[i] * moments[start + t.productTerms[i] * stride];
    }
    return sum;
}

// The lower triangle. The rows that fill up the last panel are those of the identity.
__device__ inline void formMatrix(const Trial& t, double ridge) {
    for (int i : share(t.order * t.order)) {
        int row = i % t.order, column = i / t.order;
        if (row < column) continue;
        if (row >= t.cells * t.terms) {
            t.matrix[i] = row == column ? 1 : 0;
        } else {
            int later = max(row % t.cells, column % t.cells), earlier = min(row % t.cells, column % t.cells);
            int start = later * t.doubledTerms * t.cells + earlier;
            t.matrix[i] = ofProduct(t, column / t.cells, row / t.cells, t.cellMoments, start, t.cells) +
                          (row == column ? ridge : 0);
        }
    }
}

// A is singular by construction, so a ridge below its rounding may fail. One as large as G's trace cannot.
__device__ inline void growRidge(const Trial& t, Progress& progress) {
    double trace = 0;
    for (int node = 0; node < t.nodes; node++) {
        int start = (node * t.slots + t.slots / 2) * t.doubledTerms;
        for (int term = 0; term < t.terms; term++) trace += ofProduct(t, term, term, t.nodeMoments, start, 1);
    }
    if (!(progress.ridge < trace)) progress.state = NOT_DEFINITE;
    progress.ridge = fmax(RIDGE_GROWTH * progress.ridge, ROUNDING_UNIT * trace / (t.cells * t.terms));
}

__device__ inline void spreadToNodes(const Trial& t) {
    for (int i : share(t.nodes * t.terms)) {
        int node = i / t.terms, term = i % t.terms;
        double fit = 0, adjointFit = 0;
        for (int cell = 0; cell < t.cells; cell++) {
            fit += t.gates[node * t.cells + cell] * t.experts[term * t.cells + cell];
            adjointFit += t.gates[node * t.cells + cell] * t.adjoint[term * t.cells + cell];
        }
        t.fit[i] = fit;
        t.adjointFit[i] = adjointFit;
    }
}
