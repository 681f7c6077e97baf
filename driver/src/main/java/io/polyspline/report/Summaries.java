package io.polyspline.report;

import io.polyspline.problem.Problem;
import io.polyspline.store.ResultDirectory;
import java.util.Iterator;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import org.apache.spark.SparkException;
import org.apache.spark.sql.Row;

/** What the SQL half of the job leaves for the baselines and the page, by problem. */
record Summaries(Map<String, Ranking> rankings, Map<String, Survey> surveys, Failures failures) {

    /** Runs the queries side by side, and writes convergence, rates and pareto. */
    static Summaries write(Tables tables, ResultDirectory directory, Map<String, Problem> problems, PageBudget budget) {
        CompletableFuture<Map<String, Ranking>> ranked =
                start(() -> Ranking.write(tables.run(Ranking.query(tables, budget)), directory, budget));
        CompletableFuture<Failures> failed = start(() -> Failures.of(tables));
        CompletableFuture<Map<String, Survey>> surveyed = start(() -> {
            Iterator<Row> rows = tables.run(Convergence.query(tables));
            Map<String, Survey> surveys = new TreeMap<>();
            Convergence.write(
                    rows,
                    directory,
                    name -> surveys.computeIfAbsent(name, unused -> {
                        TrialFigures best =
                                Objects.requireNonNull(ranked.join().get(name)).best();
                        Problem problem = problems.get(name);
                        return new Survey(best, Descriptions.scale(problem), PaperFigures.of(name, problem), budget);
                    }));
            return surveys;
        });
        try {
            // Waiting for all means that none is still writing when another's failure is reported.
            CompletableFuture.allOf(ranked, failed, surveyed).join();
        } catch (CompletionException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            if (e.getCause() instanceof SparkException failure) {
                throw new QueryException(directory.location(), failure);
            }
            throw e.getCause() instanceof RuntimeException unchecked ? unchecked : e;
        }
        return new Summaries(ranked.join(), surveyed.join(), failed.join());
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
