package io.polyspline.regression;

import io.polyspline.network.Domain;
import io.polyspline.network.Network;
import io.polyspline.problem.DataProblem;
import io.polyspline.problem.Points;
import io.polyspline.problem.RegressionProblem;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;

/** Why a regression's network should not be used, in one sentence with the cure. */
final class Suspicions {
    /** A fit to a formula is wild if it is this many times worse over the domain than at its samples... */
    private static final double WORSE_BETWEEN = 4;

    /** ...and off by this share of the samples' deviation, which no mere lack of accuracy explains. */
    private static final double GROSS = 0.1;

    /** Outputs of any size are stored with errors of about this share of it. */
    static final double ROUNDING = 1e-7;

    private static final MathContext FIGURES = new MathContext(4);

    private Suspicions() {}

    /** For a formula, whose root mean square error over the domain is known. */
    static Optional<String> ofFunction(Points samples, double atSamples, double overDomain) {
        DoubleSummaryStatistics outputs = Arrays.stream(samples.outputs()).summaryStatistics();
        double deviation = Math.sqrt(samples.meanSquaredError((point, gradient) -> outputs.getAverage()));
        double gross = GROSS * deviation + ROUNDING * Math.abs(outputs.getAverage());
        return overDomain > WORSE_BETWEEN * atSamples && overDomain > gross
                ? Optional.of("the fit is wild between its points: its root mean square error is " + figure(overDomain)
                        + " over the domain, but " + figure(atSamples)
                        + " at the samples; raise samples, or use fewer splines or a lower degree")
                : Optional.empty();
    }

    /**
     * For data.
     *
     * @param loss the network's mean squared error on the training rows
     */
    static Optional<String> ofData(DataProblem problem, RegressionProblem.Split split, Network network, double loss) {
        return StrayRow.find(problem, split, network.field()).or(() -> wild(split, network, loss));
    }

    private static Optional<String> wild(RegressionProblem.Split split, Network network, double loss) {
        Points rows = split.all();
        DoubleSummaryStatistics outputs = Arrays.stream(rows.outputs()).summaryStatistics();
        Domain domain = network.domain();
        List<Excursion> all = new ArrayList<>();
        for (int axis = 0; axis < domain.dimension(); axis++) {
            all.addAll(new LineExcursions(rows, axis, outputs, network, Math.sqrt(loss)).find());
        }
        if (domain.dimension() > 1) {
            new SurfaceExcursions(rows, outputs, network).worst().ifPresent(all::add);
        }
        Optional<Excursion> worst = all.stream().max(Comparator.comparingDouble(Excursion::excess));
        return worst.map(found -> "the fit is wild " + found.where() + ": it is " + figure(found.value()) + " at "
                + domain.describe(rounded(domain, found.point())) + ", where the rows suggest " + figure(found.low())
                + " to " + figure(found.high()) + "; " + found.cure());
    }

    /** To a ten-thousandth of each axis, or of the coordinate itself if that is finer. */
    private static double[] rounded(Domain domain, double[] point) {
        double[] rounded = new double[point.length];
        Arrays.setAll(rounded, axis -> {
            int digits = 4 + (int) Math.max(0, Math.ceil(Math.log10(Math.abs(point[axis]) / domain.length(axis))));
            return new BigDecimal(point[axis]).round(new MathContext(digits)).doubleValue();
        });
        return rounded;
    }

    /** A number to four digits. */
    static String figure(double value) {
        BigDecimal rounded = new BigDecimal(value).round(FIGURES).stripTrailingZeros();
        return Math.abs(value) < 1e9 && rounded.scale() <= 0
                ? rounded.toPlainString()
                : rounded.toString().replace('E', 'e');
    }
}
