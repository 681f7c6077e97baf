package io.polyspline.train;

import io.polyspline.engine.AdamStep;
import io.polyspline.engine.EngineProvider;
import io.polyspline.engine.nd4j.Nd4jProvider;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/**
 * Real epochs of a training run, with a clock around each phase. A phase repeated by itself would be cheaper than in
 * training, since its knots would stand still and its data stay in the cache.
 */
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init")
public class EpochBenchmark {
    /** As in a trial with the default settings, after which training starts again. */
    private static final int EPOCHS = 500;

    private static final double LEARNING_RATE = 0.005;

    @Param
    public Workload workload;

    @Param({"cpu", "nd4j"})
    public String engine;

    private Epoch state;
    private int count;

    /** Nanoseconds in each phase, and the number of epochs that they are summed over. */
    @State(Scope.Thread)
    @AuxCounters(AuxCounters.Type.EVENTS)
    public static class Phases {
        public long epochs;
        public long assemble;
        public long solve;
        public long knots;
        public long gates;

        @Setup(Level.Iteration)
        public void reset() {
            epochs = assemble = solve = knots = gates = 0;
        }
    }

    @Setup
    public void open() {
        state = workload.open(
                TimedEngine.around(engine.equals("cpu") ? EngineProvider.cpu() : Nd4jProvider.onDefaultDevice()));
        count = 0;
    }

    @TearDown
    public void close() {
        state.close();
    }

    @Benchmark
    public double epoch(Phases phases) {
        if (count == EPOCHS) {
            close();
            open();
        }
        TimedEngine dense = (TimedEngine) state.engine;
        long start = System.nanoTime();
        double loss = state.solve();
        long solved = System.nanoTime();
        long solve = dense.takeNanos();
        state.keepAsBest();
        state.differentiate();
        state.step(new AdamStep(LEARNING_RATE, ++count));
        long end = System.nanoTime();
        long gates = dense.takeNanos();
        phases.epochs++;
        phases.assemble += solved - start - solve;
        phases.solve += solve;
        phases.knots += end - solved - gates;
        phases.gates += gates;
        return loss;
    }
}
