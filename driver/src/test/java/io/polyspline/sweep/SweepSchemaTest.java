package io.polyspline.sweep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.networknt.schema.JsonSchema;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SpecVersion;
import com.networknt.schema.ValidationMessage;
import io.polyspline.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.schema.CoreSchema;

/** An independent validator, given the schema, agrees with the reader. */
class SweepSchemaTest {
    private static final JsonSchema SCHEMA =
            JsonSchemaFactory.getInstance(SpecVersion.VersionFlag.V7).getSchema(SweepSchema.json());

    private static Set<ValidationMessage> faults(String yaml) {
        Load load = new Load(LoadSettings.builder().setSchema(new CoreSchema()).build());
        return SCHEMA.validate(new ObjectMapper().valueToTree(load.loadFromString(yaml)));
    }

    @Test
    void acceptsEveryExample() throws IOException {
        for (Path file : ExampleSweepsTest.files()) {
            assertThat(faults(Files.readString(file))).as("%s", file).isEmpty();
        }
        assertThat(SweepPagesTest.examples())
                .allSatisfy(text -> assertThat(faults(text)).isEmpty());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "}",
                ", cells: 0}",
                ", cells: 1.5}",
                ", cells: []}",
                ", cells: 1-3}",
                ", cells: 1, epoch: 3}",
                ", cells: 1, optimizer: adam}",
                ", cells: 1, learning_rate: 0}",
                ", cells: 1, sample: 2, ridge: {log: [1]}}",
                ", cells: 1, halving: 1}",
                ", cells: 1}\nproblems: {p: {function: x}}",
                ", cells: 1}\nproblems: {p: {data: a.csv, inputs: x, output: y, validation: 1}}",
                ", cells: 1}\nproblems: {p: {domain: {x: [0, 1]}, boundary: {dirichlet: 0, neumann: 0}}}"
            })
    void refusesWhatTheReaderRefuses(String ending, @TempDir Path directory) {
        String text = "grids: {problem: sine, degree: 1, splines: 2" + ending;

        assertThat(faults(text)).isNotEmpty();
        assertThatExceptionOfType(BadInputException.class).isThrownBy(() -> Sweeps.read(directory, text));
    }
}
