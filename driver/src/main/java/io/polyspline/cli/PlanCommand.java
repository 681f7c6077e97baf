package io.polyspline.cli;

import io.polyspline.problem.DataProblem;
import io.polyspline.problem.PdeProblem;
import io.polyspline.problem.Points;
import io.polyspline.problem.Problem;
import io.polyspline.store.ResultDirectory;
import io.polyspline.sweep.Forecast;
import io.polyspline.sweep.Grid;
import io.polyspline.sweep.Outcomes;
import io.polyspline.sweep.Sweep;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** Shows what {@code run} would do with the same arguments. */
@Command(
        name = "plan",
        description = {
            "Check a sweep, and show what is done and what would run.",
            "It starts no Spark and writes nothing. Times are rough, and for one CPU core."
        },
        footer = {"", "Example:", "  polyspline plan sweeps/paper.yaml --set seed=1..10"})
@SuppressWarnings("NullAway.Init") // picocli sets the fields
final class PlanCommand implements Callable<Integer> {
    private static final int LISTED_PROBLEMS = 4;

    @Spec
    CommandSpec spec;

    @Mixin
    SweepOptions sweepOptions;

    @Mixin
    FileSystemOptions fileSystems;

    @Override
    public Integer call() {
        fileSystems.apply();
        Sweep sweep = sweepOptions.sweep(spec.commandLine().getErr());
        ResultDirectory directory = sweepOptions.directory(sweep);
        directory.checkProblems(sweep.problems());
        Outcomes known = new Outcomes();
        directory.scores().forEach(score -> known.finished(score.trialId(), score.error(), score.loss()));

        List<String> lines = new ArrayList<>(problemTable(sweep));
        lines.add("");
        lines.addAll(gridTable(sweep, known));
        lines.add("");
        lines.addAll(sweep.conclusions(known));
        lines.add(sweep.name() + ": " + work(sweep.forecast(known)) + ".");
        lines.add("Results: " + directory.location());
        PrintWriter out = spec.commandLine().getOut();
        lines.forEach(line -> out.println(Terminal.printable(line)));
        return ExitCode.DONE;
    }

    private static List<String> problemTable(Sweep sweep) {
        List<List<String>> rows = new ArrayList<>();
        rows.add(List.of("problem", "kind", "domain"));
        sweep.problems()
                .forEach((name, problem) ->
                        rows.add(List.of(name, kind(problem), problem.domain().toString())));
        return Words.table(rows);
    }

    private static String kind(Problem problem) {
        if (problem instanceof DataProblem data) {
            int training = data.trainingSize(0);
            int heldOut =
                    data.validationRows().map(Points::size).orElse(data.rows().size() - training);
            return "data, " + Words.count(training, "row") + " to fit and " + Words.number(heldOut) + " held out";
        }
        if (problem instanceof PdeProblem) {
            return problem.truth().isPresent() ? "PDE with an exact solution" : "PDE, ranked by loss";
        }
        return "function";
    }

    private static List<String> gridTable(Sweep sweep, Outcomes known) {
        List<List<String>> rows = new ArrayList<>();
        rows.add(List.of("grid", "problems", "method", "done", "to train", "time"));
        for (Grid grid : sweep.grids()) {
            Forecast forecast = sweep.forecast(grid, known);
            rows.add(List.of(
                    Words.number(rows.size()),
                    grid.problems().size() <= LISTED_PROBLEMS
                            ? String.join(", ", grid.problems())
                            : Words.count(grid.problems().size(), "problem"),
                    grid.method(),
                    Words.number(forecast.done()),
                    (forecast.exact() ? "" : "at most ") + Words.number(forecast.left()),
                    forecast.left() == 0 ? "" : Words.duration(forecast.seconds())));
        }
        return Words.table(rows);
    }

    /** Grids may share trials, so this can be less than the sum of their lines. */
    private static String work(Forecast forecast) {
        if (forecast.left() == 0) {
            return "nothing to train, " + Words.count(forecast.done(), "trial") + " already done";
        }
        String time = forecast.seconds() < 0.5 ? "" : forecast.exact() ? "roughly " : "up to roughly ";
        return (forecast.exact() ? "" : "at most ") + Words.count(forecast.left(), "trial") + " to train, "
                + Words.number(forecast.done()) + " already done; " + time + Words.duration(forecast.seconds())
                + " of training on one core";
    }
}
