package io.polyspline.form;

import io.polyspline.network.Domain;
import io.polyspline.network.Grid;
import io.polyspline.network.Terms;
import org.jspecify.annotations.Nullable;

/** Least squares on points, box by box: G and b are those of the sum of squares, and the loss is its mean. */
final class RegressionBoxes implements BoxForm {
    /** The form is trusted while its rounding is below this share of the loss. Past that, residuals are summed. */
    private static final double TRUSTED_ROUNDING = 1e-7;

    private final Grid grid;
    private final int terms;
    private final int doubledTerms;
    private final int size;
    private final double squaredOutputs;
    private final BoxMoments moments;
    private final TermProducts products;
    private final Residuals residuals;
    /** [axis][box]. */
    private final int[][] intervals;

    private final double[] hatMoments;
    private double[][] knots = new double[0][];

    RegressionBoxes(Sample sample, Domain domain, Grid grid, Terms basis) {
        this.grid = grid;
        Terms doubled = Terms.of(grid.dimension(), 2 * basis.degree());
        terms = basis.size();
        doubledTerms = doubled.size();
        size = sample.size();
        double sum = 0;
        for (double output : sample.outputs) {
            sum += output * output;
        }
        squaredOutputs = sum;
        moments = new BoxMoments(sample, domain, grid, doubled, terms);
        products = new TermProducts(grid.dimension(), basis, doubled);
        residuals = new Residuals(sample, domain, grid, basis, moments);
        intervals = grid.intervalTable();
        hatMoments = new double[moments.ofTerms[0].length];
    }

    @Override
    public void moveTo(double[][] newKnots) {
        knots = newKnots;
        moments.moveTo(knots);
    }

    /** A product of two hats depends only on how many of the two are at the upper end of each axis. */
    @Override
    public int blockCount() {
        return hatMoments.length / doubledTerms;
    }

    @Override
    public int block(int corner, int otherCorner) {
        int block = 0;
        for (int axis = 0; axis < grid.dimension(); axis++) {
            block = 3 * block + grid.side(corner, axis) + grid.side(otherCorner, axis);
        }
        return block;
    }

    @Override
    public void assemble(int box, double[] blocks, double[] load) {
        double[] squares = moments.ofTerms[box];
        double[] lines = moments.ofOutputs[box];
        int squareStride = doubledTerms;
        int lineStride = terms;
        for (int axis = intervals.length - 1; axis >= 0; axis--, squareStride *= 3, lineStride *= 2) {
            int slab = intervals[axis][box];
            double perWidth = 1 / (knots[axis][slab + 1] - knots[axis][slab]);
            double offset = (moments.slabs[axis].anchors[slab] - knots[axis][slab]) * perWidth;
            double slope = perWidth / moments.slabs[axis].inverseScales[slab];
            toHatPairs(squares, hatMoments, squareStride, offset, slope);
            toHats(lines, load, lineStride, offset, slope);
            squares = hatMoments;
            lines = load;
        }
        for (int from = 0, to = 0; from < hatMoments.length; from += 3 * doubledTerms, to += 3 * terms * terms) {
            products.expandThree(hatMoments, from, doubledTerms, blocks, to);
        }
    }

    /** From moments of 1, t, t^2 to those of (1-s)^2, (1-s)s, s^2, where the upper hat s is offset + slope t. */
    private static void toHatPairs(double[] source, double[] target, int stride, double offset, double slope) {
        for (int start = 0; start < source.length; start += 3 * stride) {
            for (int i = start; i < start + stride; i++) {
                double ofOne = source[i];
                double ofT = source[i + stride];
                double ofS = offset * ofOne + slope * ofT;
                double ofSquare = offset * ofS + slope * (offset * ofT + slope * source[i + 2 * stride]);
                target[i] = (ofOne - ofS) - (ofS - ofSquare);
                target[i + stride] = ofS - ofSquare;
                target[i + 2 * stride] = ofSquare;
            }
        }
    }

    private static void toHats(double[] source, double[] target, int stride, double offset, double slope) {
        for (int start = 0; start < source.length; start += 2 * stride) {
            for (int i = start; i < start + stride; i++) {
                double ofS = offset * source[i] + slope * source[i + stride];
                target[i] = source[i] - ofS;
                target[i + stride] = ofS;
            }
        }
    }

    @Override
    public double lossPerUnitOfForm() {
        return 2.0 / size;
    }

    @Override
    public double loss(double[] fit, double form, double magnitude) {
        double sumOfSquares = 2 * form + squaredOutputs;
        boolean trusted = TRUSTED_ROUNDING * sumOfSquares > Math.ulp(1.0) * (magnitude + squaredOutputs);
        return (trusted ? sumOfSquares : residuals.sumOfSquares(knots, fit)) / size;
    }

    @Override
    public void addMovingLimits(double @Nullable [] adjoint, double[][] knotGradient) {
        // A sum over points has no limits that move.
    }
}
