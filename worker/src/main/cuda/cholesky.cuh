// A = L L^T in place, a panel of columns at a time, and solves with L. The diagonal holds the reciprocals of L's.
#pragma once
#include "trial.cuh"

// A thread keeps one row of a panel in registers, and the leader a whole triangle of it: 36 numbers, which just fit.
constexpr int PANEL = 8;

__device__ inline double& entry(const Trial& t, int row, int column) { return t.matrix[column * t.order + row]; }

__device__ inline void subtractEarlierColumns(const Trial& t, int first) {
    for (int below : share(t.order - first)) {
        int row = first + below;
        double sums[PANEL] = {};
#pragma unroll 2
        for (int earlier = 0; earlier < first; earlier++) {
            double own = entry(t, row, earlier);
#pragma unroll
            for (int j = 0; j < PANEL; j++) sums[j] += own * entry(t, first + j, earlier);
        }
#pragma unroll
        for (int j = 0; j < PANEL; j++) {
            if (j <= below) entry(t, row, first + j) -= sums[j];
        }
    }
}

// A pivot that is not positive becomes NaN, which spreads to every later one.
__device__ inline void factorTriangle(const Trial& t, int first) {
    double l[PANEL][PANEL];
#pragma unroll
    for (int i = 0; i < PANEL; i++) {
#pragma unroll
        for (int j = 0; j <= i; j++) {
            double rest = entry(t, first + i, first + j);
#pragma unroll
            for (int k = 0; k < j; k++) rest -= l[i][k] * l[j][k];
            l[i][j] = j < i ? rest * l[j][j] : 1 / sqrt(rest > 0 ? rest : -1.0);
            entry(t, first + i, first + j) = l[i][j];
        }
    }
}

// Replaces x with the solution of T y = x, where T is the triangle at the head of a panel.
__device__ inline void solveTriangle(const Trial& t, int first, double (&x)[PANEL]) {
#pragma unroll
    for (int i = 0; i < PANEL; i++) {
#pragma unroll
        for (int j = 0; j < i; j++) x[i] -= entry(t, first + i, first + j) * x[j];
        x[i] *= entry(t, first + i, first + i);
    }
}

__device__ inline void solveTransposedTriangle(const Trial& t, int first, double (&x)[PANEL]) {
#pragma unroll
    for (int i = PANEL - 1; i >= 0; i--) {
#pragma unroll
        for (int j = PANEL - 1; j > i; j--) x[i] -= entry(t, first + j, first + i) * x[j];
        x[i] *= entry(t, first + i, first + i);
    }
}

__device__ inline void finishPanel(const Trial& t, int first) {
    for (int below : share(t.order - first - PANEL)) {
        double x[PANEL];
#pragma unroll
        for (int j = 0; j < PANEL; j++) x[j] = entry(t, first + PANEL + below, first + j);
        solveTriangle(t, first, x);
#pragma unroll
        for (int j = 0; j < PANEL; j++) entry(t, first + PANEL + below, first + j) = x[j];
    }
}

// Tells every thread whether the matrix was positive definite.
__device__ inline bool factor(const Trial& t) {
    for (int first = 0; first < t.order; first += PANEL) {
        subtractEarlierColumns(t, first);
        __syncthreads();
        if (isLeader()) factorTriangle(t, first);
        __syncthreads();
        finishPanel(t, first);
        __syncthreads();
    }
    return entry(t, t.order - 1, t.order - 1) > 0;
}

// Solves for one panel's unknowns, and takes them out of the rows that are still open. Each thread that has such a row
// solves the triangle for itself, which saves a barrier.
template <bool TRANSPOSED>
__device__ inline void substitute(const Trial& t, int first, Array<double> right, Array<double> solution) {
    int open = TRANSPOSED ? first : t.order - first - PANEL;
    if (!isLeader() && static_cast<int>(threadIdx.x) >= open) return;
    double x[PANEL];
#pragma unroll
    for (int j = 0; j < PANEL; j++) x[j] = right[first + j];
    if (TRANSPOSED) solveTransposedTriangle(t, first, x); else solveTriangle(t, first, x);
#pragma unroll
    for (int j = 0; j < PANEL; j++) {
        if (isLeader()) solution[first + j] = x[j];
    }
    for (int i : share(open)) {
        int row = TRANSPOSED ? i : first + PANEL + i;
        double sum = 0;
#pragma unroll
        for (int j = 0; j < PANEL; j++) {
            sum += (TRANSPOSED ? entry(t, first + j, row) : entry(t, row, first + j)) * x[j];
        }
        right[row] -= sum;
    }
}

// Solves A x = rightSide, and uses rightSide up.
__device__ inline void solve(const Trial& t, Array<double> solution) {
    for (int first = 0; first < t.order; first += PANEL) {
        substitute<false>(t, first, t.rightSide, t.halfSolved);
        __syncthreads();
    }
    for (int first = t.order - PANEL; first >= 0; first -= PANEL) {
        substitute<true>(t, first, t.halfSolved, solution);
        __syncthreads();
    }
}
