package io.polyspline.data;

import static io.polyspline.data.CsvTableTest.values;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import io.polyspline.BadInputException;
import io.polyspline.files.Location;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The files are written by DuckDB, which shares no code with the reader. */
class ParquetTableTest {
    private static final List<String> XY = List.of("x", "y");

    @TempDir
    Path directory;

    private Path write(String name, String query) throws SQLException {
        Path file = directory.resolve(name);
        try (Connection duck = DriverManager.getConnection("jdbc:duckdb:");
                Statement statement = duck.createStatement()) {
            statement.execute("COPY (" + query + ") TO '" + file + "' (FORMAT parquet, ROW_GROUP_SIZE 2048)");
        }
        return file;
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            DOUBLE; -0.1
            FLOAT; 0.25
            SMALLINT; -7
            BIGINT; 5000000000
            UINTEGER; 4000000000
            UBIGINT; 10000000000000000000
            DECIMAL(6, 2); -12.34
            DECIMAL(30, 4); -12.3456
            VARCHAR; 1.5
            """)
    void readsEveryNumericType(String type, String value) throws SQLException {
        Path file = write(
                "t.bin",
                "SELECT [1] AS unused, v::" + type + " AS \"Y \", i AS x FROM (VALUES (1, '" + value
                        + "'), (2, NULL)) t(i, v)");

        assertThat(values(TableFile.read(Location.of(file), XY)))
                .containsExactly(1, Double.parseDouble(value), 2, Double.NaN);
    }

    @Test
    void readsADirectoryOfPartsWithManyRowGroups() throws SQLException, IOException {
        write("part-0.parquet", "SELECT range AS x, 2 * range AS y FROM range(5000)");
        write("part-1.parquet", "SELECT 0.5 AS y, -1 AS x");
        Files.createFile(directory.resolve("_SUCCESS"));

        Table table = TableFile.read(Location.of(directory), XY);

        assertThat(values(table)).hasSize(10_002).endsWith(4999, 9998, -1, 0.5);
        assertThat(table.place(5000)).endsWith("part-1.parquet, row 1");
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '~', textBlock = """
            DATE '2024-01-01' AS y; holds DATE values
            true AS y; holds BOOLEAN values
            [1, 2] AS y; holds LIST values
            'inf'::DOUBLE AS y; row 1: 'Infinity' in column 'y' is not a finite number
            1 AS z; there is no column 'y'
            """)
    void refusesWhatIsNoNumber(String column, String cause) throws SQLException {
        Location file = Location.of(write("t.parquet", "SELECT 1 AS x, " + column));

        assertThatExceptionOfType(BadInputException.class)
                .isThrownBy(() -> TableFile.read(file, XY))
                .withMessageContainingAll("t.parquet", cause);
    }

    @Test
    void saysThatATruncatedFileCannotBeRead() throws SQLException, IOException {
        Path file = write("t.parquet", "SELECT 1 AS x, 2 AS y");
        Files.write(file, Arrays.copyOf(Files.readAllBytes(file), 60));

        assertThatExceptionOfType(BadInputException.class)
                .isThrownBy(() -> TableFile.read(Location.of(file), XY))
                .withMessageContaining("t.parquet: this Parquet file cannot be read");
    }
}
