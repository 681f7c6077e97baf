package io.polyspline.cli;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import io.polyspline.BadInputException;
import io.polyspline.data.DecimalMark;
import io.polyspline.data.Table;
import io.polyspline.data.TableFile;
import io.polyspline.files.Location;
import io.polyspline.network.Domain;
import io.polyspline.network.Field;
import io.polyspline.network.Network;
import io.polyspline.store.TrialRow;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "predict",
        sortOptions = false,
        description = "Evaluate a stored network at points, and print CSV.",
        footer = {"", "Example:", "  polyspline predict results/quick --problem sine --points points.csv --gradient"})
final class PredictCommand extends BaseCommand {
    /** Where a spreadsheet would start a formula: in a cell of ours, or in one that another delimiter would cut off. */
    private static final Pattern FORMULA_START = Pattern.compile("(^|[;\t\r\n])(?=[\\s\"]*[=+\\-@])");

    @Option(
            names = "--points",
            required = true,
            paramLabel = "FILE",
            description = "CSV or Parquet, with a column named after each input. Other columns are ignored."
                    + " - reads CSV from standard input.")
    String points = "";

    @Option(names = "--gradient", description = "Add a column d_NAME with the derivative along each input.")
    boolean withGradient;

    @Option(
            names = "--decimal",
            paramLabel = "point|comma",
            description = "The decimal mark of FILE, where its numbers leave that open.")
    DecimalMark decimal = DecimalMark.DETECT;

    @Mixin
    NetworkOptions options = new NetworkOptions();

    @Override
    public Integer call() throws IOException {
        TrialRow row = options.choose();
        Network network = row.result().network();
        Location file = Location.parse(points.equals("-") ? "/dev/stdin" : points);
        Table table = TableFile.read(file, network.domain().names(), decimal);
        check(table, network.domain());
        table.warnings().forEach(warning -> err().println("Warning: " + warning));
        NetworkOptions.describe(row, err());

        CsvWriter csv = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(out());
        csv.writeRecord(header(network.domain().names()));
        writeRows(table, network, csv);
        csv.flush();
        return delivered();
    }

    /** Runs before anything is printed, so that a refused file leaves no half result. */
    private void check(Table table, Domain domain) {
        double[] point = new double[domain.dimension()];
        int incomplete = 0;
        int firstIncomplete = 0;
        for (int row = 0; row < table.rows(); row++) {
            if (!table.isComplete(row)) {
                firstIncomplete = incomplete++ == 0 ? row : firstIncomplete;
            } else if (!domain.contains(read(table, row, point))) {
                throw new BadInputException(table.place(row) + ": the point " + domain.describe(point)
                        + " is outside the network's domain, " + domain);
            }
        }
        if (incomplete > 0) {
            err().println("Warning: " + (incomplete == 1 ? "1 row lacks" : incomplete + " rows lack")
                    + " an input, so the value is left empty; the first is " + table.place(firstIncomplete));
        }
    }

    private List<String> header(List<String> inputs) {
        List<String> names = new ArrayList<>(inputs);
        addDistinct(names, "value");
        if (withGradient) {
            inputs.forEach(input -> addDistinct(names, "d_" + input));
        }
        return names.stream()
                .map(name -> FORMULA_START.matcher(name).replaceAll("$1'"))
                .toList();
    }

    private static void addDistinct(List<String> names, String name) {
        if (names.stream().anyMatch(name::equalsIgnoreCase)) {
            addDistinct(names, name + "_");
        } else {
            names.add(name);
        }
    }

    private void writeRows(Table table, Network network, CsvWriter csv) {
        int dimension = network.domain().dimension();
        Field field = network.field();
        double[] point = new double[dimension];
        double[] gradient = new double[withGradient ? dimension : 0];
        String[] cells = new String[dimension + 1 + gradient.length];
        for (int row = 0; row < table.rows(); row++) {
            Arrays.fill(cells, "");
            fill(cells, 0, read(table, row, point));
            if (table.isComplete(row)) {
                fill(cells, dimension, field.evaluate(point, withGradient ? gradient : null));
                fill(cells, dimension + 1, gradient);
            }
            csv.writeRecord(cells);
        }
    }

    private static void fill(String[] cells, int first, double... numbers) {
        for (int at = 0; at < numbers.length; at++) {
            cells[first + at] = Double.isNaN(numbers[at]) ? "" : Double.toString(numbers[at]);
        }
    }

    private static double[] read(Table table, int row, double[] point) {
        Arrays.setAll(point, axis -> table.value(row, axis));
        return point;
    }
}
