package io.polyspline.report;

import io.polyspline.form.Baseline;
import io.polyspline.problem.Problem;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** All that the page shows of one problem. The page's scripts read these components by name. */
record Chapter(
        String name,
        String kind,
        String output,
        String measure,
        boolean ranksByLoss,
        List<Descriptions.Entry> definition,
        long finished,
        double seconds,
        TrialFigures best,
        Gallery gallery,
        List<ShownBaseline> baselines,
        PaperFigures.@Nullable Shown paper,
        List<Study> studies,
        boolean studiesCut,
        List<OptimizerRecord.Shown> optimizers,
        Map<String, List<TrialFigures>> fronts,
        List<TrialFigures> trials) {

    /** A baseline under the names that the page has for a trial's figures. */
    record ShownBaseline(
            String method,
            int degree,
            @Nullable Integer intervals,
            long pieces,
            long unknowns,
            @Nullable Integer samples,
            double loss,
            @Nullable Double error,
            @Nullable Double l2,
            @Nullable Double h1) {

        static ShownBaseline of(Baseline fit, @Nullable Integer samples) {
            return new ShownBaseline(
                    fit.method().label(),
                    fit.degree(),
                    fit.intervals(),
                    fit.pieces(),
                    fit.unknowns(),
                    samples,
                    fit.figures().loss(),
                    fit.figures().error(),
                    fit.figures().l2Error(),
                    fit.figures().h1Error());
        }
    }

    static Chapter of(
            String name,
            @Nullable Problem problem,
            Survey survey,
            Ranking ranking,
            Baselines baselines,
            Gallery gallery) {
        boolean ranksByLoss = survey.best().error() == null;
        return new Chapter(
                name,
                ranksByLoss ? "pde" : Descriptions.kind(problem),
                Descriptions.output(problem),
                Descriptions.measure(problem, ranksByLoss),
                ranksByLoss,
                Descriptions.definition(problem),
                survey.trials(),
                survey.seconds(),
                survey.best(),
                gallery,
                baselines.rows().stream()
                        .map(row -> ShownBaseline.of(row.fit(), row.samples()))
                        .toList(),
                survey.paper()
                        .beside(baselines.rows().stream()
                                .map(Baselines.Row::fit)
                                .toList()),
                survey.studies(),
                survey.studiesCut(),
                survey.optimizers(),
                ranking.fronts(),
                ranking.listed());
    }
}
