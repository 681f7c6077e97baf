package io.polyspline.linalg;

import java.util.Optional;

/** A symmetric band matrix under assembly. Only the upper triangle is kept. */
public final class BandMatrix {
    private final int size;
    private final int bandwidth;
    /** [row][column - row]. */
    private final double[] band;

    /** A zero matrix whose entries lie at most {@code bandwidth} places from the diagonal. */
    public BandMatrix(int size, int bandwidth) {
        this.size = size;
        this.bandwidth = bandwidth;
        band = new double[Math.multiplyExact(size, bandwidth + 1)];
    }

    /** Adds to an entry. One below the diagonal is ignored, so a caller may add whole symmetric blocks. */
    public void add(int row, int column, double value) {
        if (column - row > bandwidth) {
            throw new IndexOutOfBoundsException("(" + row + ", " + column + ") is outside the band");
        }
        if (column >= row) {
            band[row * bandwidth + column] += value;
        }
    }

    /** The U with U^T U equal to this matrix, or empty if it is not positive definite. Uses this matrix up. */
    public Optional<BandFactor> cholesky() {
        return Lapack.factorBand(size, bandwidth, band)
                ? Optional.of(new BandFactor(size, bandwidth, band))
                : Optional.empty();
    }
}
