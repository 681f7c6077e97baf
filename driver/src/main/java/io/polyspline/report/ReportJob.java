package io.polyspline.report;

import io.polyspline.BadInputException;
import io.polyspline.report.page.Highlights;
import io.polyspline.report.page.PageMaker;
import io.polyspline.report.page.PageMaker.Findings;
import io.polyspline.report.summary.Convergence;
import io.polyspline.report.summary.Failures;
import io.polyspline.report.summary.QueryException;
import io.polyspline.report.summary.Ranking;
import io.polyspline.report.summary.Tables;
import io.polyspline.report.summary.Tables.Route;
import io.polyspline.store.ResultDirectory;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.spark.SparkException;
import org.apache.spark.sql.SparkSession;

/**
 * Writes a results directory's summaries and its page. It takes no lock and replaces each file atomically, so it may
 * run while a sweep does.
 */
public final class ReportJob {
    private ReportJob() {}

    /**
     * Reports on what the directory holds now.
     *
     * @throws BadInputException if a stored file is damaged or in a newer format
     */
    public static void run(SparkSession spark, ResultDirectory directory) {
        try {
            run(spark, directory, Route.QUICKEST, Tables.PARTITION_ROWS);
        } catch (QueryException e) {
            // Executors on other machines see the driver's paths only where a file system is shared.
            if (directory.location().localPath().isEmpty()
                    || spark.sparkContext().isLocal()) {
                throw e;
            }
            run(spark, directory, Route.THROUGH_DRIVER, Tables.PARTITION_ROWS);
        }
    }

    /** The same, with the rows taking a given route into partitions of a given size. */
    public static void run(SparkSession spark, ResultDirectory directory, Route route, long partitionRows) {
        PageMaker page = new PageMaker(directory);
        page.write(summarise(Tables.of(spark, directory, page.lastRunId(), route, partitionRows), directory, page));
    }

    /** Loads Spark SQL by planning the job's queries. It starts no task, so it may be called while trials train. */
    public static void warmUp(SparkSession spark) {
        Tables tables = Tables.empty(spark);
        Convergence.query(tables).queryExecution().executedPlan();
        Ranking.query(tables, 1).queryExecution().executedPlan();
    }

    /** Runs the queries side by side, and writes convergence, rates and pareto. */
    private static Findings summarise(Tables tables, ResultDirectory directory, PageMaker page) {

        var ranked = start(() -> Ranking.write(tables, directory, page.listedTrials()));
        var failed = start(() -> Failures.of(tables));
        var gathered = start(() -> {
            Map<String, Highlights> all = new TreeMap<>();
            Function<String, Highlights> begin = name -> page.highlights(
                    Objects.requireNonNull(ranked.join().get(name)).best());
            Convergence.write(tables, directory, name -> all.computeIfAbsent(name, begin));
            return all;
        });
        try {
            // Waiting for all means that none is still writing when another's failure is reported.
            CompletableFuture.allOf(ranked, failed, gathered).join();
        } catch (CompletionException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            if (e.getCause() instanceof SparkException failure) {
                throw new QueryException(directory.location(), failure);
            }
            throw e.getCause() instanceof RuntimeException unchecked ? unchecked : e;
        }
        return new Findings(ranked.join(), gathered.join(), failed.join());
    }

    /** On a new thread, which inherits the class loader and the job settings that Spark goes by. */
    private static <T> CompletableFuture<T> start(Supplier<T> work) {
        return CompletableFuture.supplyAsync(work, task -> {
            Thread thread = new Thread(task, "polyspline-report");
            thread.setDaemon(true);
            thread.start();
        });
    }
}
