package io.polyspline.report.page;

import io.polyspline.problems.Baselines;
import io.polyspline.problems.ProblemKind;
import io.polyspline.report.summary.Importance;
import io.polyspline.report.summary.Ranking;
import io.polyspline.report.summary.TrialFigures;
import io.polyspline.train.Setting;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** All that the page shows of one problem. The page's scripts read these components by name. */
record Chapter(
        String name,
        ProblemKind.Wording wording,
        List<String> idleSettings,

        List<ProblemKind.Line> definition,
        long finished,
        double seconds,
        TrialFigures best,
        Gallery gallery,
        List<Baselines.Row> baselines,
        PaperFigures.@Nullable Shown paper,
        List<Study> studies,
        boolean studiesCut,
        List<OptimizerRecord.Shown> optimizers,
        Map<String, List<TrialFigures>> fronts,
        @Nullable Importance importance,
        List<TrialFigures> trials) {

    static Chapter of(
            String name,
            Optional<ProblemKind<?>> kind,
            Highlights highlights,
            Ranking ranking,
            @Nullable Importance importance,
            Baselines baselines,
            Gallery gallery) {
        return new Chapter(
                name,
                wording(kind, highlights),
                kind.stream()
                        .flatMap(known -> known.idleSettings().stream())
                        .map(Setting::name)
                        .toList(),
                kind.map(ProblemKind::description).orElse(List.of()),
                highlights.trials,
                highlights.seconds,
                highlights.best,
                gallery,
                baselines.rows(),
                highlights.paper.beside(baselines.rows()),
                highlights.studies,
                highlights.studiesCut,
                highlights.optimizers(),
                ranking.fronts(highlights.budget.frontPoints()),
                importance,
                ranking.listed());
    }

    /** A directory may have rows of a problem but no definition. */
    static ProblemKind.Wording wording(Optional<ProblemKind<?>> kind, @Nullable Highlights highlights) {
        return kind.map(known -> highlights == null ? known.wording() : known.wording(highlights.best.settings()))
                .orElse(ProblemKind.Wording.ofFit("f", "error", "score"));
    }
}
