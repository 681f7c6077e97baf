// Sorts the points into the boxes of the present knots. Within a box they keep their order.
#pragma once
#include "trial.cuh"

// An inner knot belongs to the interval above it.
__device__ inline int locate(const Trial& t, int axis, double x) {
    int low = 0;
    for (int high = t.splines; high - low > 1;) {
        int middle = (low + high) / 2;
        if (x >= knotAt(t, axis, middle)) low = middle; else high = middle;
    }
    return low;
}

__device__ inline void locatePoints(const Trial& t) {
    for (int point : share(t.points)) {
        int box = 0;
        for (int axis = 0; axis < t.dimension; axis++) {
            box = box * t.splines + locate(t, axis, t.inputs[axis * t.points + point]);
        }
        t.boxOf[point] = box;
    }
}

// In one dimension the points are in order already.
__device__ inline void cutAtKnots(const Trial& t) {
    for (int knot : share(t.splines + 1)) {
        int low = knot < t.splines ? 0 : t.points;
        for (int high = knot > 0 ? t.points : 0; low < high;) {
            int middle = (low + high) / 2;
            if (t.inputs[middle] < t.knots[knot]) low = middle + 1; else high = middle;
        }
        t.boxStarts[knot] = low;
    }
}

__device__ inline int chunkStart(const Trial& t, int chunk) {
    return min(t.points, chunk * ((t.points + t.chunks - 1) / t.chunks));
}

__device__ inline void countChunks(const Trial& t) {
    for (int chunk : share(t.chunks)) {
        for (int point = chunkStart(t, chunk), end = chunkStart(t, chunk + 1); point < end; point++) {
            t.chunkCounts[t.boxOf[point] * t.chunks + chunk]++;
        }
    }
}

// Each chunk's count becomes its place within the box.
__device__ inline void countBoxes(const Trial& t) {
    for (int box : share(t.boxes)) {
        int total = 0;
        for (int i = box * t.chunks; i < (box + 1) * t.chunks; i++) {
            int count = t.chunkCounts[i];
            t.chunkCounts[i] = total;
            total += count;
        }
        t.boxStarts[box + 1] = total;
    }
}

__device__ inline void placeBoxes(const Trial& t) {
    t.boxStarts[0] = 0;
    for (int box = 1, total = 0; box <= t.boxes; box++) {
        total += t.boxStarts[box];
        t.boxStarts[box] = total;
    }
}

__device__ inline void placePoints(const Trial& t) {
    for (int chunk : share(t.chunks)) {
        for (int point = chunkStart(t, chunk), end = chunkStart(t, chunk + 1); point < end; point++) {
            int box = t.boxOf[point];
            t.byBox[t.boxStarts[box] + t.chunkCounts[box * t.chunks + chunk]++] = point;
        }
    }
}

// A counting sort, in which each chunk has counters of its own, so that no atomic operation decides an order.
__device__ inline void sortIntoBoxes(const Trial& t) {
    locatePoints(t);
    if (t.dimension == 1) {
        cutAtKnots(t);
    } else {
        for (int i : share(t.boxes * t.chunks)) t.chunkCounts[i] = 0;
        __syncthreads();
        countChunks(t);
        __syncthreads();
        countBoxes(t);
        __syncthreads();
        if (isLeader()) placeBoxes(t);
        __syncthreads();
        placePoints(t);
    }
    __syncthreads();
}
