package io.polyspline.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A results directory as another program sees it. DuckDB reads every file in a table, so a stray one fails the test. */
record Stored(Path directory) {
    /** Everything that a trial computes. DuckDB prints a double in the fewest digits that tell it from any other. */
    private static final String NUMBERS = "row(trial_id, loss, validation_mse, l2_error, h1_error, error, floor_loss,"
            + " history, knots, gates, experts)";

    /** An expression's value for each trial, sorted. */
    List<String> trials(String expression) throws SQLException {
        return select(expression, "trials");
    }

    List<String> failures(String expression) throws SQLException {
        return select(expression, "failures");
    }

    List<String> numbers() throws SQLException {
        return trials(NUMBERS);
    }

    List<String> select(String expression, String table) throws SQLException {
        List<String> values = new ArrayList<>();
        String query = "SELECT (" + expression + ")::VARCHAR FROM read_parquet('"
                + directory.resolve(table).toString().replace("'", "''") + "/*') ORDER BY 1";
        try (Connection connection = DriverManager.getConnection("jdbc:duckdb:");
                Statement statement = connection.createStatement();
                ResultSet rows = statement.executeQuery(query)) {
            while (rows.next()) {
                values.add(rows.getString(1));
            }
        }
        return values;
    }

    boolean has(String table) throws IOException {
        if (!Files.isDirectory(directory.resolve(table))) {
            return false;
        }
        try (Stream<Path> files = Files.list(directory.resolve(table))) {
            return files.findAny().isPresent();
        }
    }

    void expectEachOnce(int trials) throws SQLException {
        assertThat(trials("trial_id")).hasSize(trials).doesNotHaveDuplicates();
    }

    void expectReport() throws SQLException {
        assertThat(directory.resolve("report.html")).isNotEmptyFile();
        assertThat(select("problem", "summary/convergence")).isNotEmpty();
    }

    void expectNowhere(String secret) throws IOException {
        try (Stream<Path> paths = Files.walk(directory)) {
            for (Path file : paths.filter(Files::isRegularFile).toList()) {
                assertThat(Files.readString(file, StandardCharsets.ISO_8859_1).contains(secret))
                        .as("%s holds the secret", file)
                        .isFalse();
            }
        }
    }
}
