package io.polyspline.train;

import static io.polyspline.train.Examples.SINE;
import static io.polyspline.train.Examples.settings;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.polyspline.BadInputException;
import io.polyspline.engine.EngineProvider;
import io.polyspline.network.Network;
import io.polyspline.problem.FunctionProblem;
import io.polyspline.problem.Problem;
import io.polyspline.space.FineSpace;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Settings, the ids and sizes that follow from them, and that each one has its effect. */
class SettingsTest {
    private static final Settings BASE = settings(2, 6, 3).with(Setting.EPOCHS, 30);

    @Test
    void anIdFollowsValuesAndDefinitionsNotSpelling() {
        String id = BASE.trialId(SINE);
        assertThat(BASE.with(Setting.RIDGE, 1.0e-10).with(Setting.CELLS, 3.0).trialId(SINE))
                .isEqualTo(id);
        assertThat(BASE.trialId(FunctionProblem.of("sin( 2 * pi * x )", Examples.LINE)))
                .isEqualTo(id);
        assertThat(BASE.with(Setting.SEED, 1).trialId(SINE)).isNotEqualTo(id);
        assertThat(BASE.trialId(FunctionProblem.of("sin(3*pi*x)", Examples.LINE)))
                .isNotEqualTo(id);
        assertThat(BASE.trialId(Examples.rows(new double[] {1, 2}, x -> x)))
                .isNotEqualTo(BASE.trialId(Examples.rows(new double[] {1, 2}, Math::nextUp)));
    }

    @Test
    void anImpossibleValueSaysWhatIsExpected() {
        assertThatThrownBy(() -> BASE.with(Setting.DEGREE, 2.5))
                .isInstanceOf(BadInputException.class)
                .hasMessage("degree must be a whole number from 0 to 20, not 2.5");
        assertThatThrownBy(() -> BASE.with(Setting.LEARNING_RATE, Double.NaN)).hasMessageContaining("above 0");
        assertThatThrownBy(() -> BASE.with(Setting.INIT, "even")).hasMessageContaining("one of local, random");
    }

    @Test
    void aTrialPastALimitIsRefusedBeforeItAllocates() {
        Problem cube = FunctionProblem.of("x*y*z", Examples.box(0, 1, 0, 1, 0, 1));
        assertThatThrownBy(() -> Trainer.train(cube, settings(20, 4096, 4096)))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("the limit is 16,384");
        assertThatThrownBy(() -> Trainer.train(cube, Examples.lifted(0, 4096, 2)))
                .hasMessageContaining("to store");
    }

    @ParameterizedTest
    @CsvSource({"1, 0, 5", "1, 4, 3", "2, 3, 4", "3, 1, 2", "3, 5, 2"})
    void theCountsAreThoseOfTheSpaceAndTheNetwork(int dimension, int degree, int splines) {
        Problem problem =
                FunctionProblem.of("x", Examples.box(Arrays.copyOf(new double[] {0, 1, 0, 1, 0, 1}, 2 * dimension)));
        assertThat(TrialSize.of(problem, Examples.lifted(degree, splines, 99)).unknowns())
                .isEqualTo(FineSpace.of(problem.domain(), degree, splines)
                        .numbering()
                        .size());
        TrialResult result = Trainer.train(problem, settings(degree, splines, 2).with(Setting.EPOCHS, 0));
        Network network = result.network();
        assertThat(result.unknowns()).isEqualTo(network.experts().length);
        assertThat(result.parameters())
                .isEqualTo(dimension * splines + network.gates().length + network.experts().length);
    }

    @Test
    void aTrialRepeatsBitForBitAndEverySettingChangesIt() {
        double[] gates = Trainer.train(SINE, BASE).network().gates();
        assertThat(Trainer.train(SINE, BASE).network().gates()).isEqualTo(gates);
        for (Settings changed : List.of(
                BASE.with(Setting.LEARNING_RATE, 0.001),
                BASE.with(Setting.DECAY, 0.5),
                BASE.with(Setting.RESTART_EVERY, 10),
                BASE.with(Setting.RIDGE, 1e-3),
                BASE.with(Setting.INIT, "random"),
                BASE.with(Setting.SAMPLES, 500),
                BASE.with(Setting.SEED, 2))) {
            assertThat(Trainer.train(SINE, changed).network().gates())
                    .as("%s", changed)
                    .isNotEqualTo(gates);
        }
    }

    @Test
    void aStopCheckEndsEitherOptimizer() {
        for (Settings endless : List.of(BASE.with(Setting.EPOCHS, 10_000_000), Examples.lifted(3, 16, 8))) {
            int[] checks = {0};
            Runnable stopSoon = () -> {
                if (++checks[0] == 5) {
                    throw new CancellationException();
                }
            };
            assertThatThrownBy(() -> Trainer.train(SINE, endless, EngineProvider.cpu(), stopSoon))
                    .isInstanceOf(CancellationException.class);
        }
    }
}
