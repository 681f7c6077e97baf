package io.polyspline.cli;

import io.polyspline.cluster.SparkStart;
import io.polyspline.files.Location;
import io.polyspline.report.ReportJob;
import io.polyspline.store.ResultDirectory;
import java.util.concurrent.Callable;
import org.apache.spark.api.java.JavaSparkContext;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "report",
        description = {"Write the summaries and report.html of a results directory.", "The sweep may still be running."
        },
        footer = {"", "Example:", "  polyspline report results/paper"})
final class ReportCommand implements Callable<Integer> {
    @Parameters(paramLabel = "DIR", description = "The results directory of a run.")
    String directory = "";

    @Mixin
    SparkOptions spark = new SparkOptions();

    @Spec
    @SuppressWarnings("NullAway.Init")
    CommandSpec spec;

    @Override
    public Integer call() {
        SparkStart start = spark.resolve();
        ResultDirectory results = ResultDirectory.at(Location.parse(directory)).requireResults();
        spec.commandLine().getErr().println("Summarising " + results.location() + " on " + start.master() + ".");
        try (JavaSparkContext context = start.context("polyspline report")) {
            ReportJob.run(SparkStart.session(context), results);
        }
        spec.commandLine().getOut().println("Report: " + results.reportFile());
        return ExitCode.DONE;
    }
}
