package io.polyspline.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Three networks whose values, gradients and integrals were worked out in rational arithmetic. */
class ReferenceNetworksTest {
    private static final JsonFactory JSON = new JsonFactory();

    /** A network, and the numbers under each of its keys, flattened. */
    record Reference(Network network, Map<String, double[]> numbers) {
        void check(String key, double... computed) {
            assertThat(computed).as(key).containsExactly(numbers.get(key), within(1e-12));
        }
    }

    static List<Reference> references() throws IOException {
        List<Reference> references = new ArrayList<>();
        try (JsonParser in = JSON.createParser(ReferenceNetworksTest.class.getResourceAsStream("networks.json"))) {
            in.nextToken();
            while (in.nextToken() == JsonToken.START_OBJECT) {
                StringWriter text = new StringWriter();
                try (var out = JSON.createGenerator(text)) {
                    out.copyCurrentStructure(in);
                }
                references.add(new Reference(NetworkJson.parse(text.toString()), numbersByKey(text.toString())));
            }
        }
        assertThat(references).extracting(r -> r.network().domain().dimension()).containsExactly(1, 2, 3);
        return references;
    }

    private static Map<String, double[]> numbersByKey(String object) throws IOException {
        Map<String, DoubleStream.Builder> open = new HashMap<>();
        try (JsonParser in = JSON.createParser(object)) {
            String key = "";
            while (in.nextToken() != null) {
                key = in.hasToken(JsonToken.FIELD_NAME) ? in.getText() : key;
                if (in.currentToken().isNumeric()) {
                    open.computeIfAbsent(key, unused -> DoubleStream.builder()).add(in.getDoubleValue());
                }
            }
        }
        Map<String, double[]> numbers = new HashMap<>();
        open.forEach((key, values) -> numbers.put(key, values.build().toArray()));
        return numbers;
    }

    @ParameterizedTest
    @MethodSource("references")
    void valuesAndGradients(Reference reference) {
        Network network = reference.network();
        double[] flat = reference.numbers().get("points");
        double[][] points = new double[reference.numbers().get("values").length]
                [network.domain().dimension()];
        for (int i = 0; i < points.length; i++) {
            System.arraycopy(flat, i * points[i].length, points[i], 0, points[i].length);
        }
        reference.check(
                "values", List.of(points).stream().mapToDouble(network::value).toArray());
        reference.check(
                "gradients",
                List.of(points).stream()
                        .flatMapToDouble(point -> DoubleStream.of(network.gradient(point)))
                        .toArray());
    }

    @ParameterizedTest
    @MethodSource("references")
    void integrals(Reference reference) {
        Network network = reference.network();
        Domain domain = network.domain();
        int[] moments = new int[domain.dimension()];
        reference.check("integral", network.integral());
        reference.check("integral_of_square", network.integral(2, moments, domain));
        reference.check("integral_of_cube", network.integral(3, moments, domain));
        reference.check("integral_of_gradient", network.integralOfGradient(domain));
        reference.check("integral_of_squared_gradient_norm", network.integralOfSquaredGradient(domain));
        moments[0] = 2;
        reference.check("integral_times_x_squared", network.integral(1, moments, domain));
        double[] ends = reference.numbers().get("box");
        Domain box = domain;
        for (int axis = 0; axis < domain.dimension(); axis++) {
            box = box.restrict(axis, ends[2 * axis], ends[2 * axis + 1]);
        }
        reference.check("integral_over_box", network.integral(box));
    }
}
