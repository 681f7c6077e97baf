package io.polyspline.train;

import static io.polyspline.train.Examples.settings;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.polyspline.engine.EngineProvider;
import io.polyspline.engine.nd4j.Nd4jProvider;
import io.polyspline.network.Network;
import io.polyspline.problem.FunctionProblem;
import io.polyspline.problem.Problem;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The cpu and nd4j engines on real problems. */
class EnginesAgreeTest {
    private static final EngineProvider ND4J = Nd4jProvider.onDefaultDevice();
    private static final Map<String, Problem> PROBLEMS = Map.of(
            "1D regression", Examples.KINKS,
            "2D regression", FunctionProblem.of("sin(3*x)*exp(x*y)", Examples.SQUARE),
            "3D regression", FunctionProblem.of("sin(3*x)*exp(y*z)", Examples.box(0, 1, 0, 1, 0, 1)),
            "1D Ritz", Examples.pde(Examples.LINE, "1 + x", "2", "sin(5*x)"),
            "2D Ritz", Examples.mixed());

    static Stream<Arguments> trials() {
        return PROBLEMS.keySet().stream()
                .sorted()
                .flatMap(problem -> Stream.of(
                        Arguments.of(problem, "lsgd", 1e-2),
                        Arguments.of(problem, "lsgd-callback", 1e-2),
                        Arguments.of(problem, "lsgd", 0.0)));
    }

    /** The second frame has been through every call of an epoch, and through the next solve. */
    @ParameterizedTest
    @MethodSource("trials")
    void oneEpochAgreesToRounding(String problem, String optimizer, double ridge) {
        Settings settings = settings(1, 4, 3)
                .with(Setting.OPTIMIZER, optimizer)
                .with(Setting.RIDGE, ridge)
                .with(Setting.INIT, "random")
                .with(Setting.EPOCHS, 1)
                .with(Setting.SNAPSHOTS, 2);
        TrialResult.Frame expected = lastFrame(train(PROBLEMS.get(problem), settings, EngineProvider.cpu()));
        TrialResult.Frame actual = lastFrame(train(PROBLEMS.get(problem), settings, ND4J));
        assertThat(actual.epoch()).isEqualTo(1);
        assertThat(actual.loss()).isCloseTo(expected.loss(), withinPercentage(1e-8));
        Network reference = expected.network();
        assertThat(actual.network().gates()).containsExactly(reference.gates(), within(1e-10));
        assertThat(actual.network().knots()[0]).containsExactly(reference.knots()[0], within(1e-10));
        assertThat(actual.network().experts()).containsExactly(reference.experts(), within(1e-7));
    }

    /** With as many cells as nodes the matrix is singular, and this ridge is far below its rounding. */
    @Test
    void bothEnginesGoOnAfterAFailedCholesky() {
        Settings settings = settings(3, 8, 9).with(Setting.RIDGE, 1e-300).with(Setting.EPOCHS, 0);
        for (EngineProvider engine : List.of(EngineProvider.cpu(), ND4J)) {
            TrialResult result = train(Examples.KINKS, settings, engine);
            assertThat(result.loss()).as(engine.name()).isCloseTo(result.floorLoss(), withinPercentage(0.01));
        }
    }

    @Test
    void aTrialRepeatsBitForBitAndRecordsItsEngine() {
        Settings settings = settings(2, 16, 8).with(Setting.EPOCHS, 100).with(Setting.RESTART_EVERY, 30);
        TrialResult first = train(Examples.SINE, settings, ND4J);
        TrialResult second = train(Examples.SINE, settings, ND4J);
        assertThat(second.history()).isEqualTo(first.history());
        assertThat(second.network().gates()).isEqualTo(first.network().gates());
        assertThat(second.network().experts()).isEqualTo(first.network().experts());
        assertThat(List.of(first.engine(), first.device())).containsExactly("nd4j", "cpu");
    }

    private static TrialResult.Frame lastFrame(TrialResult result) {
        return result.frames().get(result.frames().size() - 1);
    }

    private static TrialResult train(Problem problem, Settings settings, EngineProvider engine) {
        return Trainer.train(problem, settings, engine, () -> {});
    }
}
