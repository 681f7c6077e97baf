import io.polyspline.cluster.SparkStart;
import io.polyspline.files.Location;
import io.polyspline.report.ReportJob;
import io.polyspline.report.summary.Tables;
import io.polyspline.store.ResultDirectory;
import io.polyspline.store.ResultWriter;
import io.polyspline.store.TrialRow;
import io.polyspline.train.Setting;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** What each way of loading rows costs the reporting job, in a new JVM with this one's heap. */
final class ReportRoutes {
    private ReportRoutes() {}

    /** A table row for so many copies of a run's first trial, under other seeds. */
    static String row(ResultDirectory source, Path work, int trials) throws IOException, InterruptedException {
        Path folder = Files.createTempDirectory(work, "report");
        TrialRow first = source.trial(source.scores().get(0).trialId()).orElseThrow();
        var record = source.runs().get(0).record();
        try (var writer = ResultWriter.open(ResultDirectory.at(Location.of(folder)), source.problems(), record)) {
            for (int seed = 0; seed < trials; seed++) {
                var settings = first.settings().with(Setting.SEED, seed);
                writer.add(new TrialRow("copy" + seed, settings, first.result(), first.host(), first.version()));
            }
        }
        String throughDriver = timed(folder, Tables.Route.THROUGH_DRIVER);
        return String.format(
                Locale.ROOT, "| %,d | %s | %s |", trials, throughDriver, timed(folder, Tables.Route.DIRECT));
    }

    private static String timed(Path folder, Tables.Route route) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of(System.getProperty("java.home") + "/bin/java"));
        command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
        command.addAll(List.of("--add-opens=java.base/sun.nio.ch=ALL-UNNAMED", "-XX:+ExitOnOutOfMemoryError"));
        command.addAll(
                List.of("-cp", System.getProperty("java.class.path"), "ReportRoutes", folder.toString(), route.name()));
        Process process = new ProcessBuilder(command)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        String output = String.join(" ", process.inputReader().lines().toList());
        if (process.waitFor() != 0 && !output.contains("OutOfMemoryError")) {
            throw new IllegalStateException("The report failed: " + output);
        }
        return process.exitValue() == 0 ? output : "out of memory";
    }

    /** Reports on a directory by a route, and prints the core-seconds that it took once Spark had started. */
    public static void main(String[] args) {
        try (var context = SparkStart.of("local[*]", Map.of()).context("report routes")) {
            double start = coreSeconds();
            ResultDirectory directory = ResultDirectory.at(Location.parse(args[0]));
            ReportJob.run(SparkStart.session(context), directory, Tables.Route.valueOf(args[1]), Tables.PARTITION_ROWS);
            System.out.println(String.format(Locale.ROOT, "%.1f", coreSeconds() - start));
        }
    }

    private static double coreSeconds() {
        return ProcessHandle.current().info().totalCpuDuration().orElseThrow().toMillis() / 1e3;
    }
}
