import io.polyspline.files.Location;
import io.polyspline.store.ResultDirectory;
import io.polyspline.train.TrialResult;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Locale;
import java.util.concurrent.TimeUnit;

/** Runs one long trial whole, and then killed and resumed. The arguments are a scratch directory and, optionally, --quick. */
final class Resume {
    private static final String TRIAL = "problem: slit, degree: 2, splines: 16, cells: 16";
    private static final int PROBE_EPOCHS = 5000;

    /** As the default of 5 minutes is to a trial of 100. */
    private static final int CHECKPOINTS = 20;

    private static final double KILLED_AT = 0.7;
    private static final double NEVER = Double.POSITIVE_INFINITY;

    private record Times(double wall, double cpu) {}

    private final Path work;

    private Resume(Path work) {
        this.work = work;
    }

    public static void main(String[] args) throws IOException, InterruptedException {
        new Resume(Path.of(args[0])).measure(args.length > 1 ? 8 : 240);
    }

    private void measure(int seconds) throws IOException, InterruptedException {
        Times probe = run("probe", PROBE_EPOCHS, "1h", NEVER);
        double cpuShare = Math.min(1, probe.cpu / probe.wall);
        long epochs =
                Math.round(PROBE_EPOCHS * seconds / (cpuShare * result("probe").seconds()));
        Times whole = run("whole", epochs, "1h", NEVER);
        String interval = Math.max(1, Math.round(whole.wall / CHECKPOINTS)) + "s";
        Times pausing = run("pausing", epochs, interval, NEVER);
        Times killed = run("killed", epochs, interval, KILLED_AT * whole.cpu);
        Times resumed = run("killed", epochs, interval, NEVER);
        requireSameBits("pausing");
        requireSameBits("killed");

        System.out.printf(Locale.ROOT, "%s, epochs: %d; a checkpoint every %s%n%n", TRIAL, epochs, interval);
        System.out.println(
                "| Run | Wall time, s | Over the whole | CPU time, s | Over the whole |\n|---|--:|--:|--:|--:|");
        print("Whole, without checkpoints", whole, whole);
        print("Whole, with them", pausing, whole);
        print("Until `kill -9`", killed, whole);
        print("The same command again", resumed, whole);
    }

    /** Times the command from outside. It is killed by its CPU time, which other processes do not change. */
    private Times run(String out, long epochs, String interval, double mostCpu)
            throws IOException, InterruptedException {
        Path sweep = Files.writeString(work.resolve("sweep.yaml"), "grids: [{" + TRIAL + ", epochs: " + epochs + "}]");
        Path log = work.resolve("log");
        long start = System.nanoTime();
        Process process = new ProcessBuilder(
                        "./polyspline",
                        "run",
                        sweep.toString(),
                        "--out=" + work.resolve(out),
                        "--no-report",
                        "--conf=spark.polyspline.checkpoint=" + interval)
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        double cpu = 0;
        while (!process.waitFor(50, TimeUnit.MILLISECONDS)) {
            cpu = Math.max(
                    cpu, process.info().totalCpuDuration().orElse(Duration.ZERO).toMillis() / 1e3);
            if (cpu >= mostCpu) {
                process.destroyForcibly();
            }
        }
        if (process.exitValue() != 0 && cpu < mostCpu) {
            throw new IllegalStateException(Files.readString(log));
        }
        return new Times((System.nanoTime() - start) / 1e9, cpu);
    }

    private TrialResult result(String out) {
        ResultDirectory directory = ResultDirectory.at(Location.of(work.resolve(out)));
        return directory
                .trial(directory.scores().get(0).trialId())
                .orElseThrow()
                .result();
    }

    private void requireSameBits(String out) {
        TrialResult one = result(out);
        TrialResult whole = result("whole");
        if (!one.history().equals(whole.history())
                || !Arrays.deepEquals(one.network().knots(), whole.network().knots())
                || !Arrays.equals(one.network().gates(), whole.network().gates())
                || !Arrays.equals(one.network().experts(), whole.network().experts())) {
            throw new IllegalStateException("The " + out + " run has other bits than the whole one");
        }
    }

    private static void print(String name, Times times, Times whole) {
        System.out.printf(
                Locale.ROOT,
                "| %s | %.1f | %.2f | %.1f | %.2f |%n",
                name,
                times.wall,
                times.wall / whole.wall,
                times.cpu,
                times.cpu / whole.cpu);
    }
}
