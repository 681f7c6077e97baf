package io.polyspline.cli;

import io.polyspline.cluster.SparkStart;
import io.polyspline.files.Location;
import io.polyspline.report.ReportJob;
import io.polyspline.store.ResultDirectory;
import org.apache.spark.api.java.JavaSparkContext;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "report",
        description = {"Write the summaries and report.html of a results directory.", "The sweep may still be running."
        },
        footer = {"", "Example:", "  polyspline report results/paper"})
final class ReportCommand extends BaseCommand {
    @Parameters(paramLabel = "DIR", description = "The results directory of a run.")
    String directory = "";

    @Mixin
    SparkOptions spark = new SparkOptions();

    @Override
    public Integer call() {
        SparkStart start = spark.resolve();
        ResultDirectory results = ResultDirectory.at(Location.parse(directory)).requireResults();
        err().println("Summarising " + results.location() + " on " + start.master() + ".");
        try (JavaSparkContext context = start.context("polyspline report")) {
            ReportJob.run(SparkStart.session(context), results);
        }
        out().println("Report: " + results.reportFile());
        return ExitCode.DONE;
    }
}
