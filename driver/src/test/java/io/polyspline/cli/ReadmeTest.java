package io.polyspline.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Follows the README's section on a problem of one's own. */
class ReadmeTest {
    @Test
    void theSweepTheCommandsAndTheQueryWork(@TempDir Path home) throws IOException, SQLException {
        String readme = Files.readString(Path.of("../README.md"));
        String section = readme.substring(readme.indexOf("## Your own problem"));
        Files.writeString(home.resolve("mine.yaml"), block(section, "yaml"));
        Files.copy(
                Path.of("../sweeps/torque.csv"),
                Files.createDirectory(home.resolve("sweeps")).resolve("torque.csv"));

        List<String> outputs =
                block(section, "sh").lines().map(line -> runIn(home, line)).toList();

        assertThat(outputs.get(2)).startsWith("rpm,load,value,d_rpm,d_load");
        // Half the integral over a 2 x 1 plate, which is its torsion constant 0.45736 over 4.
        assertThat(Double.parseDouble(outputs.get(3))).isBetween(0.0571, 0.0580);
        try (Connection connection = DriverManager.getConnection("jdbc:duckdb:");
                Statement statement = connection.createStatement();
                ResultSet rows =
                        statement.executeQuery(block(section, "sql").replace("'results", "'" + home + "/results"))) {
            assertThat(rows.next()).isTrue();
            assertThat(rows.getString("problem")).isEqualTo("engine");
        }
    }

    /** This process cannot change its directory, so paths are made absolute. */
    private static String runIn(Path home, String line) {
        String command = line.replaceFirst("\\s*#.*", "").replace("mine.yaml", "mine.yaml --out results/mine");
        Object[] words = Stream.of(command.split(" "))
                .skip(1)
                .map(word -> word.matches("(mine|results|sweeps).+") ? home.resolve(word) : word)
                .toArray();
        return Outcome.of(words).expect(0).out();
    }

    static String block(String text, String language) {
        String fence = "```" + language + "\n";
        int start = text.indexOf(fence) + fence.length();
        return text.substring(start, text.indexOf("```", start));
    }
}
