package io.polyspline.report.summary;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A straight line through the logarithms of falling errors.
 *
 * @param rate in h, the order k of error ~ splines^-k; in p, the decimal digits gained per degree; null if too few
 *     points are left to tell
 * @param rSquared the share of the logarithms' variance that the line explains
 * @param used the points that lie above the plateau
 * @param note why there is no rate
 */
public record RateFit(
        @Nullable Double rate,
        @Nullable Double rSquared,
        List<Point> used,
        @Nullable String note) {
    static final int MIN_POINTS = 3;

    /** An error below this share of the function's size is rounding. */
    private static final double ROUNDING = 2e-14;

    /** The error has stalled where it falls at less than this share of its earlier pace. */
    private static final double STALL = 0.25;

    /** An error within this factor of the plateau is bent by it. */
    private static final double PLATEAU_REACH = 2;

    /** Errors that end above this share of the first have not fallen at all. */
    private static final double NO_FALL = 0.9;

    /** The error at a number of splines, or at a degree. */
    public record Point(int at, double error) {}

    /** What is refined. */
    public enum Kind {
        H(Math::log10, 2),
        /** By symmetry, every other degree may gain nothing. So two level points are not yet a plateau. */
        P(degree -> degree, 3);

        @SuppressWarnings("ImmutableEnumChecker") // a function without state
        private final DoubleUnaryOperator abscissa;

        private final int shortestPlateau;

        Kind(DoubleUnaryOperator abscissa, int shortestPlateau) {
            this.abscissa = abscissa;
            this.shortestPlateau = shortestPlateau;
        }

        private double x(Point point) {
            return abscissa.applyAsDouble(point.at());
        }

        private double pace(Point from, Point to) {
            return Math.log10(from.error() / to.error()) / (x(to) - x(from));
        }
    }

    /**
     * Fits the points that lie above rounding and above any plateau.
     *
     * @param points by rising {@code at}
     * @param scale the size of the function that is approximated
     */
    static RateFit of(Kind kind, List<Point> points, double scale) {
        if (points.size() < MIN_POINTS) {
            return new RateFit(null, null, points, "fewer than " + MIN_POINTS + " points");
        }
        List<Point> used = abovePlateau(
                kind,
                points.stream()
                        .takeWhile(point -> point.error() > ROUNDING * scale)
                        .toList());
        if (used.size() < MIN_POINTS) {
            return new RateFit(null, null, used, "fewer than " + MIN_POINTS + " points above the plateau");
        }
        double meanX = used.stream().mapToDouble(kind::x).average().orElseThrow();
        double meanY = used.stream().mapToDouble(RateFit::y).average().orElseThrow();
        double xx = 0;
        double xy = 0;
        double yy = 0;
        for (Point point : used) {
            xx += (kind.x(point) - meanX) * (kind.x(point) - meanX);
            xy += (kind.x(point) - meanX) * (y(point) - meanY);
            yy += (y(point) - meanY) * (y(point) - meanY);
        }
        return new RateFit(-xy / xx, xy * xy / (xx * yy), used, null);
    }

    private static double y(Point point) {
        return Math.log10(point.error());
    }

    /** The plateau starts at the first point from which no later one goes on falling at a fair pace. */
    private static List<Point> abovePlateau(Kind kind, List<Point> points) {
        for (int start = 0; start + kind.shortestPlateau <= points.size(); start++) {
            Point first = points.get(start);
            List<Point> later = points.subList(start + 1, points.size());
            double earlierPace = start == 0 ? 0 : kind.pace(points.get(0), first);
            boolean stalled = earlierPace > 0
                    ? later.stream().allMatch(point -> kind.pace(first, point) < STALL * earlierPace)
                    : later.stream().allMatch(point -> point.error() > NO_FALL * first.error());
            if (stalled) {
                return points.subList(0, start).stream()
                        .takeWhile(point -> point.error() > PLATEAU_REACH * first.error())
                        .toList();
            }
        }
        return points;
    }
}
