package io.polyspline.data;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.polyspline.BadInputException;
import io.polyspline.files.Location;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class CsvTableTest {
    private static final List<String> XY = List.of("x", "y");
    private static final String CLEAN = "x,y\n0.5,-1.125\n2,1234.5\n";
    private static final double[] VALUES = {0.5, -1.125, 2, 1234.5};

    @TempDir
    Path directory;

    private Location file(byte[] content) throws IOException {
        return Location.of(Files.write(directory.resolve("table.csv"), content));
    }

    private Table read(String text) throws IOException {
        return TableFile.read(file(text.getBytes(UTF_8)), XY);
    }

    static double[] values(Table table) {
        return IntStream.range(0, 2 * table.rows())
                .mapToDouble(i -> table.value(i / 2, i % 2))
                .toArray();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                CLEAN,
                "\uFEFF" + CLEAN,
                "x,y\r\n0.5,-1.125\r\n2,1234.5",
                "x,y\r0.5,-1.125\r2,1234.5\r\u001A",
                "x\ty\n0.5\t-1.125\n2\t1234.5\n",
                "x|y\n0.5|-1.125\n2|1234.5\n",
                "  x       y\n0.5  -1.125\n  2  1234.5 \n",
                "sep=;\nx;y\n0,5;-1,125\n2;1234,5\n",
                "x;y\n0,5;-1,125\n2;1.234,5\n",
                "x;y\n0,5;−1,125\n2;1\u00A0234,5\n",
                "x;y\n0.5;-1.125\n2;1'234.5\n",
                "x,y\n\"0,5\",\"-1,125\"\n2,\"1234,5\"\n",
                "\"x\",\"y\"\n\"0.5\", \"-1.125\"\n\"2\",\"1,234.5\"\n",
                "x,y\n+.5,-1125E-3\n2.,1.2345D+03\n",
                "A 5\" pipe, \"run 7\nx y data\n2024-01-02\n\n# x, y\n" + CLEAN,
                "Results,x,y\n,,\n" + CLEAN,
                "# x y\n0.5 -1.125\n2 1234.5\n",
                "x,y\n\n0.5,-1.125\n,\n  \n# a remark, with, commas\n#9,9\n2,1234.5\n\n",
                " X , Y\u00A0\n 0.5 , -1.125\n2,1234.5\n",
                "note,y,,x\n\"a, \"\"b\"\"\nc\",-1.125,,0.5\n5\" pipe,1234.5,,2\n",
                "x,y\n0.5,-1.125,\n2,1234.5,\n",
                "x,y,\n0.5,-1.125\n2,1234.5\n",
                "x,y\nm,1/s\n0.5,-1.125\n2,1234.5\n",
                "x,y\n0.5,-1.125\n\uFEFFx,y\n2,1234.5\n"
            })
    void everyOrdinaryFormGivesTheCleanResult(String text) throws IOException {
        assertThat(values(read(text))).containsExactly(VALUES);
    }

    @ParameterizedTest
    @CsvSource({
        "UTF-16, Größe",
        "x-UTF-16LE-BOM, Größe",
        "UTF-16LE, Größe",
        "UTF-16BE, Größe",
        "X-UTF-32LE-BOM, Größe",
        "windows-1252, Größe €",
        "windows-1250, Długość",
        "windows-1251, Длина",
        "windows-31j, 長さ"
    })
    void findsTheEncodingThatHasTheWantedNames(String charset, String name) throws IOException {
        Location file = file(CLEAN.replace("x", name).getBytes(Charset.forName(charset)));

        assertThat(values(TableFile.read(file, List.of(name, "y")))).containsExactly(VALUES);
    }

    @Test
    void readsGzip() throws IOException {
        Path file = directory.resolve("table.csv.gz");
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(file))) {
            out.write(CLEAN.getBytes(UTF_8));
        }

        assertThat(values(TableFile.read(Location.of(file), XY))).containsExactly(VALUES);
    }

    @Test
    void keepsThePlaceOfRowsWithMissingValues() throws IOException {
        Table table = read("Title\nx,y\n1,\n\n#N/A,2\n3,NaN\n4,5\n");

        assertThat(IntStream.range(0, table.rows()).mapToObj(table::isComplete))
                .containsExactly(false, false, false, true);
        assertThat(table.place(3)).endsWith("table.csv, line 7 (row 4)");
    }

    @Test
    void caseTellsApartColumnsThatAreBothWanted() throws IOException {
        Location file = file("T,t\n300,1\n".getBytes(UTF_8));

        assertThat(values(TableFile.read(file, List.of("t", "T")))).containsExactly(1, 300);
    }

    @Test
    void thousandsAreReadWhenProvedOrDeclared() throws IOException {
        assertThat(values(read("x,y\n\"1,234\",\"1,000.5\"\n"))).containsExactly(1234, 1000.5);
        Location file = file("x;y\n1,234;5.678\n".getBytes(UTF_8));
        assertThat(values(TableFile.read(file, XY, DecimalMark.POINT))).containsExactly(1234, 5.678);
        assertThat(values(TableFile.read(file, XY, DecimalMark.COMMA))).containsExactly(1.234, 5678);
    }

    static Stream<Arguments> faults() {
        return Stream.of(
                Arguments.of("x,y\n1,2\n3,4,5\n", "line 3", "has 3 fields, but the header on line 1 names 2"),
                Arguments.of("x,y,z\n1,2,3\n3,4\n", "line 3", "has 2 fields"),
                Arguments.of("x,y,note\n1,2,\n1,5,2,\n", "line 3", "has 4 fields"),
                Arguments.of("Title\nx,y, y\n1,2,3\n", "line 2", "two columns match 'y'"),
                Arguments.of("x,y,Y\n1,2,3\n", "line 1", "two columns match 'y'"),
                Arguments.of("x,y\n0.5,2\n1,\"1,234\"\n", "line 3", "it may be 1234 or the fraction 1.234"),
                Arguments.of("x;y\n1;999\n2;1.234\n", "line 3", "is ambiguous"),
                Arguments.of("x;y\n0,5;999\n2;1.234\n", "line 3", "is ambiguous"),
                Arguments.of("x;y\n0,5;1\n2;0.5\n", "line 3", "another decimal mark than '0,5'"),
                Arguments.of("x,y\n1,2\n3,4 kg\n", "line 3", "'4 kg' in column 'y' is not a finite number"),
                Arguments.of("x,y\n1,inf\n", "line 2", "not a finite number"),
                Arguments.of("x,y\n1,1e999\n", "line 2", "not a finite number"),
                Arguments.of("x,y\n1,2f\n", "line 2", "not a finite number"),
                Arguments.of("x,y,note\n1,2,\"open\n3,4,b\n5,6,c\n", "line 2", "a quote opens here"),
                Arguments.of("x,y\n1,2\n\"3\"4,5\n", "line 3", "stray quote"),
                Arguments.of("run,x,y\na,1,2\nb,3,4\nTotal,4,6\n", "line 4", "summary"),
                Arguments.of("Title\nx,height\n1,2\n", "line 2", "no column 'y'; the choices are 'x', 'height'"),
                Arguments.of("1,2\n3,4\n", "line 1", "no header"),
                Arguments.of("\n", "table.csv", "the file is empty"),
                Arguments.of("PK\3\4", "table.csv", "save the sheet as CSV"));
    }

    @ParameterizedTest
    @MethodSource("faults")
    void whatIsAmbiguousOrWrongGetsItsLineAndCause(String text, String place, String cause) {
        assertThatExceptionOfType(BadInputException.class)
                .isThrownBy(() -> read(text))
                .withMessageContainingAll(place, cause);
    }

    @Test
    void readsPastTheBytesThatWereSearchedForTheHeader() throws IOException {
        Table table = read("x,y,note\n" + "1,2,é€\n".repeat(150_000) + "3,4,end");

        assertThat(table.rows()).isEqualTo(150_001);
        assertThat(table.value(150_000, 1)).isEqualTo(4);
    }

    @Test
    void neverShiftsTheColumnsOfThePublishedCarbonDioxideFile() {
        Path file = Path.of("../../shared/datasets/co2-mm-mlo.csv");
        assumeTrue(Files.exists(file), "the shared data sets are not beside the repository");

        assertThatExceptionOfType(BadInputException.class)
                .isThrownBy(() -> TableFile.read(Location.of(file), List.of("Decimal Date", "Average")))
                .withMessageContainingAll("line 2", "7 fields", "6 columns");
    }
}
