package io.polyspline.report;

import io.polyspline.formula.Formula;
import io.polyspline.problem.BoundaryPart;
import io.polyspline.problem.DataProblem;
import io.polyspline.problem.FunctionProblem;
import io.polyspline.problem.PdeProblem;
import io.polyspline.problem.Probes;
import io.polyspline.problem.Problem;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** What the report says about a problem itself. A problem is null if its directory has rows of it but no definition. */
final class Descriptions {
    private static final int MOST_BOUNDARY_PARTS = 20;

    /** One line of a definition. */
    record Entry(String label, String text) {}

    private Descriptions() {}

    static String kind(@Nullable Problem problem) {
        if (problem instanceof PdeProblem) {
            return "pde";
        }
        return problem instanceof FunctionProblem ? "function" : "data";
    }

    static String output(@Nullable Problem problem) {
        if (problem instanceof DataProblem data) {
            return data.output();
        }
        return problem instanceof PdeProblem ? "u" : "f";
    }

    /** What the column {@code error} is for this problem, or the loss where there is no error. */
    static String measure(@Nullable Problem problem, boolean ranksByLoss) {
        if (ranksByLoss || problem == null) {
            return ranksByLoss ? "loss" : "error";
        }
        if (problem instanceof DataProblem data
                && data.validationRows().isEmpty()
                && data.trainingSize(1) == data.rows().size()) {
            return "training RMSE";
        }
        return problem instanceof PdeProblem ? "L2 error" : "validation RMSE";
    }

    /** The size of the function in the units of its errors, which says where rounding begins. 1 if it is not known. */
    static double scale(@Nullable Problem problem) {
        if (problem instanceof DataProblem data) {
            return rootMeanSquare(DoubleStream.of(data.rows().outputs()));
        }
        if (problem == null || problem.truth().isEmpty()) {
            return 1;
        }
        double volume = 1;
        for (int axis = 0; axis < problem.domain().dimension(); axis++) {
            volume *= problem.domain().length(axis);
        }
        Formula truth = problem.truth().get();
        return Math.sqrt(volume)
                * rootMeanSquare(
                        Probes.scattered(problem.domain(), 100).stream().mapToDouble(truth::evaluate));
    }

    private static double rootMeanSquare(DoubleStream values) {
        return Math.sqrt(values.map(value -> value * value).average().orElseThrow());
    }

    static List<Entry> definition(@Nullable Problem problem) {
        List<Entry> entries = new ArrayList<>();
        if (problem instanceof FunctionProblem function) {
            entries.add(new Entry("function", function.function().text()));
        } else if (problem instanceof DataProblem data) {
            int training = data.trainingSize(1);
            int heldOut = data.validationRows()
                    .map(rows -> rows.size())
                    .orElse(data.rows().size() - training);
            entries.add(new Entry(
                    "data",
                    data.output() + " against "
                            + String.join(", ", data.domain().names())));
            entries.add(
                    new Entry("rows", String.format(Locale.ROOT, "%,d to train on, %,d held out", training, heldOut)));
        } else if (problem instanceof PdeProblem pde) {
            addEquation(pde, entries);
        }
        if (problem != null) {
            entries.add(new Entry("domain", problem.domain().toString()));
        }
        return entries;
    }

    private static void addEquation(PdeProblem pde, List<Entry> entries) {
        String diffusion = pde.diffusion().text();
        String reaction = pde.reaction().text();
        Formula source = pde.definition().source();
        entries.add(new Entry(
                "equation",
                (diffusion.equals("1") ? "-div(grad u)" : "-div(" + factor(diffusion) + " grad u)")
                        + (reaction.equals("0") ? "" : " + " + factor(reaction) + " u")
                        + " = "
                        + (source == null && pde.truth().isPresent()
                                ? "what the exact solution gives"
                                : pde.source().text())));
        pde.boundary().stream().limit(MOST_BOUNDARY_PARTS).forEach(part -> entries.add(entry(part)));
        pde.truth().ifPresent(exact -> entries.add(new Entry("exact", exact.text())));
    }

    private static String factor(String formula) {
        return formula.matches("[\\w.]+") ? formula : "(" + formula + ")";
    }

    private static Entry entry(BoundaryPart part) {
        Formula where = part.where();
        return new Entry(
                part.kind().name().toLowerCase(Locale.ROOT),
                part.value().text() + (where == null ? "" : " where " + where.text()));
    }
}
