package io.polyspline.engine;

import io.polyspline.network.Grid;

/**
 * The sparsity of G, which couples only nodes that share a box. G is passed as a flat array,
 * [node][slot][term][neighbour's term]. A node has 3^dimension slots, one per offset in {-1, 0, 1} on each axis, last
 * axis fastest. A slot beyond the domain's edge names the node itself, and its block is zero.
 */
public final class Stencil {
    private final Grid grid;
    private final int terms;
    private final int slots;
    /** [node][slot]. */
    private final int[] neighbours;

    private Stencil(Grid grid, int terms) {
        this.grid = grid;
        this.terms = terms;
        slots = (int) Math.round(Math.pow(3, grid.dimension()));
        neighbours = new int[grid.nodes() * slots];
        for (int i = 0; i < neighbours.length; i++) {
            neighbours[i] = findNeighbour(i / slots, i % slots);
        }
    }

    /** The stencil of a grid with {@code terms} coefficients per node. */
    public static Stencil of(Grid grid, int terms) {
        return new Stencil(grid, terms);
    }

    private int findNeighbour(int node, int slot) {
        int neighbour = node;
        for (int axis = grid.dimension() - 1, rest = slot; axis >= 0; axis--, rest /= 3) {
            int offset = rest % 3 - 1;
            int knot = grid.knot(node, axis) + offset;
            if (knot < 0 || knot > grid.intervals(axis)) {
                return node;
            }
            neighbour += offset * grid.nodeStride(axis);
        }
        return neighbour;
    }

    /** The number of nodes. */
    public int nodes() {
        return grid.nodes();
    }

    /** The number of coefficients per node. */
    public int terms() {
        return terms;
    }

    /** The number of slots per node. */
    public int slots() {
        return slots;
    }

    /** The length of the array that holds G. */
    public int length() {
        return Math.multiplyExact(neighbours.length, terms * terms);
    }

    /** The node that a slot stands for. */
    public int neighbour(int node, int slot) {
        return neighbours[node * slots + slot];
    }

    /** How far a slot's node is from the node that has the slot, away from the domain's edge. */
    public int offset(int slot) {
        int offset = 0;
        for (int axis = grid.dimension() - 1, rest = slot; axis >= 0; axis--, rest /= 3) {
            offset += (rest % 3 - 1) * grid.nodeStride(axis);
        }
        return offset;
    }

    /** The slot in which one corner of a box finds another. */
    public int slot(int corner, int otherCorner) {
        int slot = 0;
        for (int axis = 0; axis < grid.dimension(); axis++) {
            slot = 3 * slot + 1 + grid.side(otherCorner, axis) - grid.side(corner, axis);
        }
        return slot;
    }
}
