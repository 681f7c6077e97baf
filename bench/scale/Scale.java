import java.nio.file.Path;
import java.util.Locale;

/** Measures the sweep machinery. The arguments are a scratch directory and, optionally, --quick. */
final class Scale {
    private static final String SMALL = "problem: sine, degree: 1, splines: 4, cells: 2, epochs: 5, samples: 50";
    private static final String ORDINARY =
            "problem: [sine, kinks], degree: 0..6, splines: [8, 16, 32, 64], cells: [2, 4, 8]";
    private static final int ORDINARY_PER_SEED = 2 * 7 * 4 * 3;
    private static final int MOST_FILES = 99;

    private Scale() {}

    public static void main(String[] args) throws Exception {
        Path work = Path.of(args[0]);
        boolean isQuick = args.length > 1;
        // This also fills the launcher's cache of classes, as any first run does.
        TimedRun first = TimedRun.of(work, ORDINARY + ", seed: 1.." + (isQuick ? 1 : 8));

        growth(work, isQuick ? 1_000 : 100_000);
        busy(isQuick ? first : longSweep(work, first));
    }

    private static void growth(Path work, int fewer) throws Exception {
        print("## Small trials on %d cores with a 2 GB heap%n", TimedRun.CORES);
        print("| Trials | Seconds until stored | With the report | CPU seconds | Files |");
        print("|--:|--:|--:|--:|--:|");
        TimedRun few = smallTrials(work, fewer);
        TimedRun many = smallTrials(work, 10 * fewer);
        print(
                "%nTen times the trials took %.1f times as long, and %.1f times the CPU time.",
                many.wallSeconds() / few.wallSeconds(), many.cpuSeconds() / few.cpuSeconds());
    }

    private static TimedRun smallTrials(Path work, int trials) throws Exception {
        TimedRun run = TimedRun.of(work, SMALL + ", seed: 1.." + trials).requireTrials(trials);
        int files = run.results().trialFiles().size();
        print(
                "| %,d | %.1f | %.1f | %.1f | %d |",
                trials, run.resultSeconds(), run.wallSeconds(), run.cpuSeconds(), files);
        if (files > MOST_FILES) {
            throw new IllegalStateException("More than " + MOST_FILES + " files");
        }
        return run;
    }

    /** Grows a sweep until it takes a minute. Trials get faster as the JVM warms up, so that may take two tries. */
    private static TimedRun longSweep(Path work, TimedRun sample) throws Exception {
        TimedRun run = sample;
        while (run.wallSeconds() < 60) {
            double growth = 70 * TimedRun.CORES / run.training().getSum();
            long seeds = (long) Math.ceil(growth * run.trials() / ORDINARY_PER_SEED);
            run = TimedRun.of(work, ORDINARY + ", seed: 1.." + seeds).requireTrials(seeds * ORDINARY_PER_SEED);
        }
        return run;
    }

    private static void busy(TimedRun run) {
        print("%n## %,d ordinary trials (500 epochs, 1,000 points) on %d cores%n", run.trials(), TimedRun.CORES);
        print("| From the command's start to | Wall time, s | Share of it in training |");
        print("|---|--:|--:|");
        print("| the stored results | %.1f | %.1f%% |", run.resultSeconds(), run.busyPercent(run.resultSeconds()));
        print("| its end, with the report | %.1f | %.1f%% |", run.wallSeconds(), run.busyPercent(run.wallSeconds()));
    }

    private static void print(String format, Object... values) {
        System.out.println(String.format(Locale.ROOT, format, values));
    }
}
