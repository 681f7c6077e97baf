package io.polyspline.train;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.EnumMap;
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
        System.err.println("Running JMH for about two minutes...");
        double perSecond =
                run(DgemmBenchmark.class).iterator().next().getPrimaryResult().getScore();
        double dgemmRate = perSecond * DgemmBenchmark.FLOPS / 1e9;
        Map<Workload, Times> cpu = new EnumMap<>(Workload.class);
        Map<Workload, Times> nd4j = new EnumMap<>(Workload.class);
        for (RunResult result : run(EpochBenchmark.class)) {
            Workload workload = Workload.valueOf(result.getParams().getParam("workload"));
            (result.getParams().getParam("engine").equals("cpu") ? cpu : nd4j).put(workload, Times.of(result));
        }
        printPhases(cpu, dgemmRate);
        printOverhead(cpu, nd4j);
    }

    private static Collection<RunResult> run(Class<?> benchmark) throws RunnerException {
        return new Runner(new OptionsBuilder()
                        .include(benchmark.getName())
                        .forks(1)
                        .jvmArgs("-XX:+UseParallelGC", "--enable-native-access=ALL-UNNAMED")
                        .warmupIterations(3)
                        .warmupTime(TimeValue.seconds(1))
                        .measurementIterations(3)
                        .measurementTime(TimeValue.seconds(1))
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
    }

    private static Times timesOf(Map<Workload, Times> all, Workload workload) {
        return requireNonNull(all.get(workload));
    }

    private static void print(String pattern, Object... values) {
        System.out.println(String.format(Locale.ROOT, pattern, values));
    }
}
