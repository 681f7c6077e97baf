package io.polyspline.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.polyspline.BadInputException;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class NetworkPropertiesTest {
    @Property(seed = "1", tries = 300)
    void knotsStayOrderedWhateverTheMoves(
            @ForAll long seed,
            @ForAll @IntRange(min = 1, max = 80) int splines,
            @ForAll @IntRange(min = -2, max = 3) int moveExponent,
            @ForAll @IntRange(max = 12) int offsetExponent) {
        Random random = new Random(seed);
        double lower = Math.pow(10, offsetExponent);
        Domain domain = Domain.interval("x", lower, lower + 1);
        FreeKnots free = FreeKnots.startingAt(domain, FreeKnots.even(domain, splines));
        for (int move = 0; move < 5; move++) {
            free.move(Math.pow(10, moveExponent), random.doubles(splines, -1, 1).toArray());
            assertThat(free.knots()[0])
                    .isSorted()
                    .doesNotHaveDuplicates()
                    .startsWith(lower)
                    .endsWith(lower + 1);
        }
    }

    @Property(seed = "2", tries = 200)
    void theGatesAreAPartitionOfUnity(@ForAll long seed, @ForAll @IntRange(min = 1, max = 3) int dimension) {
        Random random = new Random(seed);
        Network network = randomNetwork(random, dimension);
        double[] weights = network.partition(randomPoint(random, network.domain()));
        assertThat(DoubleStream.of(weights).min().orElseThrow()).isNotNegative();
        assertThat(DoubleStream.of(weights).sum()).isCloseTo(1, within(1e-14));
    }

    /** The two halves use other Gauss points than the whole, so only an exact rule makes them agree. */
    @Property(seed = "3", tries = 150)
    void integralsAddUpOverAnyCut(
            @ForAll long seed,
            @ForAll @IntRange(min = 1, max = 3) int dimension,
            @ForAll @IntRange(max = 3) int power,
            @ForAll @IntRange(max = 3) int moment) {
        Random random = new Random(seed);
        Network network = randomNetwork(random, dimension);
        Domain domain = network.domain();
        int axis = random.nextInt(dimension);
        int[] moments = new int[dimension];
        moments[axis] = moment;
        double cut = randomPoint(random, domain)[axis];
        double below = network.integral(power, moments, domain.restrict(axis, domain.lower(axis), cut));
        double above = network.integral(power, moments, domain.restrict(axis, cut, domain.upper(axis)));
        assertThat(network.integral(power, moments, domain))
                .isCloseTo(below + above, within(1e-12 * (1 + Math.abs(below) + Math.abs(above))));
    }

    @Property(seed = "4", tries = 200)
    void theGradientIntegratesToTheDifferenceOfValues(@ForAll long seed) {
        Random random = new Random(seed);
        Network network = randomNetwork(random, 1);
        Domain domain = network.domain();
        double end = randomPoint(random, domain)[0];
        assertThat(network.integralOfGradient(domain.restrict(0, domain.lower(0), end))[0])
                .isCloseTo(network.value(end) - network.value(domain.lower(0)), within(1e-12));
    }

    @Example
    void refusesWhatIsOutsideItsDomainOrIsNoNetwork() {
        double[][] knots = {{0, 1}};
        Network network = Network.of(List.of("t"), 0, 1, knots, new double[] {1, 1}, new double[] {2});
        assertThatThrownBy(() -> network.value(1.5))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("t in");
        assertThatThrownBy(() -> network.value(Double.NaN)).isInstanceOf(BadInputException.class);
        assertThatThrownBy(() -> network.integral(Domain.interval("t", 0, 2))).hasMessageContaining("leaves");
        assertThatThrownBy(() -> Network.of(List.of("t"), 0, 1, knots, new double[] {1, 0.9}, new double[] {2}))
                .hasMessageContaining("sum to 1");
    }

    private static Network randomNetwork(Random random, int dimension) {
        double[][] knots = new double[dimension][];
        Arrays.setAll(
                knots,
                axis -> random.doubles(2 + random.nextInt(3), -1, 2).sorted().toArray());
        int nodes = Arrays.stream(knots).mapToInt(axis -> axis.length).reduce(1, Math::multiplyExact);
        int degree = random.nextInt(5);
        int cells = 1 + random.nextInt(4);
        double[] gates = new double[cells * nodes];
        for (int node = 0; node < nodes; node++) {
            double[] weights = random.doubles(cells, 1e-3, 1).toArray();
            for (int cell = 0; cell < cells; cell++) {
                gates[cell * nodes + node] =
                        weights[cell] / DoubleStream.of(weights).sum();
            }
        }
        double[] experts =
                random.doubles(cells * Terms.count(dimension, degree), -1, 1).toArray();
        return Network.of(NetworkJson.defaultAxes(dimension), degree, cells, knots, gates, experts);
    }

    private static double[] randomPoint(Random random, Domain domain) {
        double[] point = new double[domain.dimension()];
        Arrays.setAll(point, axis -> domain.at(axis, random.nextDouble(0.01, 0.99)));
        return point;
    }
}
