package io.polyspline.form;

import io.polyspline.network.Field;
import io.polyspline.problem.Points;
import io.polyspline.problem.Problem;
import io.polyspline.quadrature.TrueErrors;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How good a fit is, in the problem's own units. A figure that does not apply is null.
 *
 * @param loss the training MSE, or the Ritz energy
 * @param validationMse for regression with held-out points
 * @param l2Error against the true function, where known
 * @param h1Error the same in the H1 seminorm
 * @param error the root of validationMse, else l2Error, else the root of the training MSE
 */
public record Figures(
        double loss,
        @Nullable Double validationMse,
        @Nullable Double l2Error,
        @Nullable Double h1Error,
        @Nullable Double error) {
    /** The figures of any fit that is a polynomial, of at most a degree along each axis, between some edges. */
    public static Figures ofFit(
            Problem problem, Optional<Points> validation, Field fit, double[][] edges, int degree, double loss) {
        Double heldOut = validation.map(points -> points.meanSquaredError(fit)).orElse(null);
        Optional<TrueErrors> errors = TrueErrors.of(problem, fit, edges, degree);
        if (errors.isEmpty() && problem.truth().isPresent()) {
            // Beside a pole, a mean over points says only how near the nearest came.
            return new Figures(loss, null, null, null, null);
        }
        Double l2 = errors.map(TrueErrors::l2).orElse(null);
        Double h1 = errors.map(TrueErrors::h1).orElse(null);
        return new Figures(loss, heldOut, l2, h1, Math.sqrt(heldOut != null ? heldOut : loss));
    }
}
