package io.polyspline.report;

import io.polyspline.BadInputException;
import io.polyspline.problem.Problem;
import io.polyspline.report.Chapter.ShownBaseline;
import io.polyspline.report.Tables.Route;
import io.polyspline.store.ResultDirectory;
import io.polyspline.store.StoredRun;
import io.polyspline.store.TrialRow;
import io.polyspline.train.Setting;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * Writes a results directory's summaries and its page. It takes no lock and replaces each file atomically, so it may
 * run while a sweep does.
 */
public final class ReportJob {
    private final ResultDirectory directory;
    private final @Nullable StoredRun lastRun;
    private final String state;
    private final Map<String, Problem> problems;
    private final PageBudget budget;

    /** One problem's baselines, its line in the overview, and its chapter if it gets one. */
    private record Outcome(
            List<Baselines.Row> baselines,
            Page.Answer answer,
            @Nullable PageJson chapter) {}

    private ReportJob(ResultDirectory directory) {
        this.directory = directory;
        boolean inUse = directory.isInUse();
        List<StoredRun> runs = directory.runs();
        lastRun = runs.isEmpty() ? null : runs.get(runs.size() - 1);
        if (lastRun == null) {
            state = "unknown";
        } else {
            state = lastRun.ended() != null ? "ended" : inUse ? "running" : "killed";
        }
        problems = directory.problems();
        budget = new PageBudget(problems.size());
    }

    /**
     * Reports on what the directory holds now.
     *
     * @throws BadInputException if a stored file is damaged or in a newer format
     */
    public static void run(SparkSession spark, ResultDirectory directory) {
        ReportJob job = new ReportJob(directory);
        job.finish(job.summarise(spark));
    }

    /** The same, with the rows taking a given route into partitions of a given size. */
    static void run(SparkSession spark, ResultDirectory directory, Route route, long partitionRows) {
        ReportJob job = new ReportJob(directory);
        job.finish(job.summarise(spark, route, partitionRows));
    }

    /** Loads Spark SQL by planning the job's queries. It starts no task, so it may be called while trials train. */
    public static void warmUp(SparkSession spark) {
        Tables tables = Tables.empty(spark);
        Convergence.query(tables).queryExecution().executedPlan();
        Ranking.query(tables, new PageBudget(1)).queryExecution().executedPlan();
    }

    private Summaries summarise(SparkSession spark) {
        try {
            return summarise(spark, Route.QUICKEST, Tuning.PARTITION_ROWS);
        } catch (QueryException e) {
            // Executors on other machines see the driver's paths only where a file system is shared.
            boolean mayBeUnseen = directory.location().localPath().isPresent()
                    && !spark.sparkContext().isLocal();
            if (mayBeUnseen) {
                return summarise(spark, Route.THROUGH_DRIVER, Tuning.PARTITION_ROWS);
            }
            throw e;
        }
    }

    private Summaries summarise(SparkSession spark, Route route, long partitionRows) {
        Tables tables = Tables.of(spark, directory, lastRun == null ? "" : lastRun.id(), route, partitionRows);
        return Summaries.write(tables, directory, problems, budget);
    }

    private void finish(Summaries summaries) {
        SortedSet<String> names = new TreeSet<>(problems.keySet());
        names.addAll(summaries.surveys().keySet());
        names.addAll(summaries.failures().problems());
        Set<String> charted =
                summaries.surveys().keySet().stream().limit(PageBudget.CHAPTERS).collect(Collectors.toSet());
        BiFunction<String, Baselines, Gallery> galleries = galleries(summaries, charted);
        List<Outcome> outcomes = List.copyOf(names).parallelStream()
                .map(name -> outcome(name, summaries, charted.contains(name) ? galleries : null))
                .toList();
        directory.writeSummary(
                "baselines",
                Baselines.COLUMNS,
                outcomes.stream()
                        .flatMap(outcome -> outcome.baselines().stream())
                        .iterator());
        directory.writeReport(page(summaries, outcomes).html());
    }

    /** Reads the few whole rows that are drawn. The figures stand without them, so a bad network costs only pictures. */
    private BiFunction<String, Baselines, Gallery> galleries(Summaries summaries, Set<String> charted) {
        Map<String, Survey> surveys = summaries.surveys();
        try {
            Map<String, TrialRow> stored = directory.trials(charted.stream()
                    .map(surveys::get)
                    .flatMap(Gallery::trialsNeeded)
                    .collect(Collectors.toSet()));
            return (name, baselines) -> Gallery.of(
                    problems.get(name), Objects.requireNonNull(surveys.get(name)), stored, baselines.meshes(), budget);
        } catch (BadInputException e) {
            return (name, baselines) -> Gallery.unavailable(String.valueOf(e.getMessage()));
        }
    }

    private Outcome outcome(
            String name, Summaries summaries, @Nullable BiFunction<String, Baselines, Gallery> galleries) {
        Problem problem = problems.get(name);
        Survey survey = summaries.surveys().get(name);
        Ranking ranking = summaries.rankings().get(name);
        long failed = summaries.failures().trials(name);
        long planned = lastRun == null ? 0 : lastRun.record().plannedTrials().getOrDefault(name, 0L);
        long tried = summaries.failures().ofLastRun(name) + (survey == null ? 0 : survey.ofLastRun());
        long missing = Math.max(0, planned - tried);
        if (survey == null || ranking == null) {
            return new Outcome(List.of(), new Page.Answer(name, "error", false, 0, failed, missing, null, null), null);
        }
        TrialFigures best = survey.best();
        boolean ranksByLoss = best.error() == null;
        Baselines baselines = problem == null ? Baselines.NONE : Baselines.of(name, problem, survey);
        String measure = Descriptions.measure(problem, ranksByLoss);
        return new Outcome(
                baselines.rows(),
                new Page.Answer(
                        name, measure, ranksByLoss, survey.trials(), failed, missing, best, rival(baselines, best)),
                galleries == null
                        ? null
                        : PageJson.of(Chapter.of(
                                name, problem, survey, ranking, baselines, galleries.apply(name, baselines))));
    }

    private static @Nullable ShownBaseline rival(Baselines baselines, TrialFigures best) {
        return baselines.rows().stream()
                .filter(row -> row.samples() == null
                        || row.samples().equals(best.settings().get(Setting.SAMPLES)))
                .filter(row -> row.fit().figures().error() != null && row.fit().unknowns() <= best.parameters())
                .min(Comparator.comparingDouble(
                        row -> Objects.requireNonNull(row.fit().figures().error())))
                .map(row -> ShownBaseline.of(row.fit(), row.samples()))
                .orElse(null);
    }

    private Page page(Summaries summaries, List<Outcome> outcomes) {
        List<Page.Answer> answers = outcomes.stream().map(Outcome::answer).toList();
        return new Page(
                lastRun == null ? directory.location().name() : lastRun.record().name(),
                lastRun == null ? null : lastRun.record().version(),
                LocalDate.now(ZoneOffset.UTC).toString(),
                new Page.Progress(
                        answers.stream().mapToLong(Page.Answer::finished).sum(),
                        answers.stream().mapToLong(Page.Answer::failed).sum(),
                        answers.stream().mapToLong(Page.Answer::missing).sum(),
                        summaries.surveys().values().stream()
                                .mapToDouble(Survey::seconds)
                                .sum(),
                        state),
                answers.size(),
                answers.stream().limit(PageBudget.ANSWERS).toList(),
                summaries.failures().causes(),
                Page.fitting(outcomes.stream()
                        .map(Outcome::chapter)
                        .filter(Objects::nonNull)
                        .toList()),
                Page.settingDefaults());
    }
}
