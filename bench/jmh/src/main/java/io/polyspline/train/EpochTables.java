package io.polyspline.train;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs the benchmarks, each in a JVM of its own, and prints Markdown tables. */
final class EpochTables {
    /** The share of an epoch below which the nd4j engine's fixed cost no longer matters. */
    private static final double SLIGHT = 0.1;

    private EpochTables() {}

    /** Microseconds per epoch. */
    private record Times(double assemble, double solve, double knots, double gates) {
        static Times of(RunResult result) {
            double divisor = 1000 * counter(result, "epochs");
            return new Times(
                    counter(result, "assemble") / divisor,
                    counter(result, "solve") / divisor,
                    counter(result, "knots") / divisor,
                    counter(result, "gates") / divisor);
        }

        private static double counter(RunResult result, String name) {
            return requireNonNull(result.getSecondaryResults().get(name)).getScore();
        }

        double dense() {
            return solve + gates;
        }

        double total() {
            return assemble + knots + dense();
        }
    }

    public static void main(String[] args) throws RunnerException {
        boolean quick = List.of(args).contains("--quick");
        System.err.println("Running JMH for about " + (quick ? "half a minute." : "two minutes."));
        double earlyRate = dgemmRate(quick);
        Map<Workload, Times> cpu = new EnumMap<>(Workload.class);
        Map<Workload, Times> nd4j = new EnumMap<>(Workload.class);
        for (RunResult result : run(EpochBenchmark.class, quick)) {
            Workload workload = Workload.valueOf(result.getParams().getParam("workload"));
            (result.getParams().getParam("engine").equals("cpu") ? cpu : nd4j).put(workload, Times.of(result));
        }
        printPhases(cpu, Math.max(earlyRate, dgemmRate(quick)));
        printOverhead(cpu, nd4j);
    }

    /** GFLOP/s in the best iteration: other processes can only lower it, which would flatter every share. */
    private static double dgemmRate(boolean quick) throws RunnerException {
        RunResult result = run(DgemmBenchmark.class, quick).iterator().next();
        return result.getPrimaryResult().getStatistics().getMax() * DgemmBenchmark.FLOPS / 1e9;
    }

    private static Collection<RunResult> run(Class<?> benchmark, boolean quick) throws RunnerException {
        TimeValue iteration = TimeValue.milliseconds(quick ? 100 : 1000);
        return new Runner(new OptionsBuilder()
                        .include(benchmark.getName())
                        .forks(quick ? 0 : 1)
                        .jvmArgsAppend("-XX:+UseParallelGC", "--enable-native-access=ALL-UNNAMED")
                        .warmupIterations(quick ? 1 : 3)
                        .warmupTime(iteration)
                        .measurementIterations(quick ? 1 : 3)
                        .measurementTime(iteration)
                        .shouldFailOnError(true)
                        .verbosity(VerboseMode.SILENT)
                        .build())
                .run();
    }

    private static void printPhases(Map<Workload, Times> cpu, double dgemmRate) {
        print("Microseconds per epoch with the cpu engine, on one core whose dgemm does %.1f GFLOP/s.%n", dgemmRate);
        print("| Trial | Unknowns | Assemble, loss | Reduce, solve | Knot gradient, step | Gate gradient, step | Epoch"
                + " | Dense half's share of the dgemm rate |");
        print("|---|--:|--:|--:|--:|--:|--:|--:|");
        cpu.forEach((workload, times) -> print(
                "| %s | %d | %.1f | %.1f | %.1f | %.1f | %.1f | %.0f%% |",
                workload.describe(),
                workload.unknowns(),
                times.assemble(),
                times.solve(),
                times.knots(),
                times.gates(),
                times.total(),
                100 * workload.denseFlops() / (1000 * times.dense()) / dgemmRate));
    }

    /** The smallest trial does next to no arithmetic, so what nd4j adds to it is the fixed cost of its operations. */
    private static void printOverhead(Map<Workload, Times> cpu, Map<Workload, Times> nd4j) {
        double overhead = timesOf(nd4j, Workload.SMALL).total()
                - timesOf(cpu, Workload.SMALL).total();
        print(
                "%nThe nd4j engine on ND4J's CPU backend. Its fixed overhead is %.0f microseconds per epoch.%n",
                overhead);
        print("| Trial | Unknowns | cpu | nd4j | nd4j / cpu | Fixed overhead's share of nd4j |");
        print("|---|--:|--:|--:|--:|--:|");
        nd4j.forEach((workload, times) -> print(
                "| %s | %d | %.1f | %.1f | %.1f | %.0f%% |",
                workload.describe(),
                workload.unknowns(),
                timesOf(cpu, workload).total(),
                times.total(),
                times.total() / timesOf(cpu, workload).total(),
                100 * overhead / times.total()));
        int largestAffected = nd4j.keySet().stream()
                .filter(workload -> overhead >= SLIGHT * timesOf(nd4j, workload).total())
                .mapToInt(Workload::unknowns)
                .max()
                .orElse(0);
        print(
                "%nThe overhead is under %.0f%% of an epoch longer than %.1f ms: here, of every trial above %d unknowns.",
                100 * SLIGHT, overhead / SLIGHT / 1000, largestAffected);
    }

    private static Times timesOf(Map<Workload, Times> all, Workload workload) {
        return requireNonNull(all.get(workload));
    }

    private static void print(String pattern, Object... values) {
        System.out.println(String.format(Locale.ROOT, pattern, values));
    }
}
