import io.polyspline.files.Location;
import io.polyspline.store.ResultDirectory;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;

/**
 * One {@code polyspline run} on all cores with a 1 GB heap, timed from outside.
 *
 * @param training the {@code seconds} of the stored trials
 */
record TimedRun(ResultDirectory results, double wallSeconds, DoubleSummaryStatistics training) {
    static final int CORES = Runtime.getRuntime().availableProcessors();

    /** Runs one grid, given in YAML's flow style, into a new directory under {@code work}. */
    static TimedRun of(Path work, String grid, String... options) throws IOException, InterruptedException {
        Path folder = Files.createTempDirectory(work, "run");
        Path sweep = Files.writeString(folder.resolve("sweep.yaml"), "grids: [{" + grid + "}]");
        Path out = folder.resolve("out");
        Path log = folder.resolve("log");
        List<String> command = new ArrayList<>(List.of("./polyspline", "run", sweep.toString(), "--out", out.toString()));
        command.addAll(List.of(options));
        ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile());
        builder.environment().put("POLYSPLINE_JAVA_OPTS", "-Xmx1g");

        long start = System.nanoTime();
        int code = builder.start().waitFor();
        double wallSeconds = (System.nanoTime() - start) / 1e9;
        if (code != 0) {
            throw new IllegalStateException("Exit code " + code + " from " + grid + "\n" + Files.readString(log));
        }
        ResultDirectory results = ResultDirectory.at(Location.of(out));
        DoubleSummaryStatistics training = new DoubleSummaryStatistics();
        for (Location file : results.trialFiles()) {
            results.scan(file, List.of("seconds"), row -> training.accept((Double) row[0]));
        }
        return new TimedRun(results, wallSeconds, training);
    }

    /** This run, if it stored exactly so many rows, all different. */
    TimedRun requireTrials(long expected) {
        if (trials() != expected || results.scores().size() != expected) {
            throw new IllegalStateException(trials() + " rows for " + expected + " trials");
        }
        return this;
    }

    long trials() {
        return training.getCount();
    }

    /** The share of all cores' wall time that went into training. */
    double busyShare() {
        return training.getSum() / (CORES * wallSeconds);
    }
}
