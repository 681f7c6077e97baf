package io.polyspline.problems;

import static io.polyspline.yaml.Json.object;
import static io.polyspline.yaml.Schema.NAME;
import static io.polyspline.yaml.Schema.oneOrMore;

import io.polyspline.BadInputException;
import io.polyspline.Spelling;
import io.polyspline.data.DecimalMark;
import io.polyspline.data.Table;
import io.polyspline.data.TableFile;
import io.polyspline.files.Location;
import io.polyspline.network.Domain;
import io.polyspline.problem.Breaks;
import io.polyspline.problem.DataProblem;
import io.polyspline.problem.Points;
import io.polyspline.problem.Problem;
import io.polyspline.train.Setting;
import io.polyspline.train.Settings;
import io.polyspline.yaml.Place;
import io.polyspline.yaml.Yaml;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Measured rows to fit. */
final class DataKind extends ProblemKind<DataProblem> {
    /** The usual split: four rows to fit for each one that judges. */
    private static final double DEFAULT_VALIDATION = 0.2;

    private static final String VALIDATION = "validation";
    private static final String ROWS = "rows";
    private static final String VALIDATION_ROWS = "validation_rows";
    private static final String VALIDATION_SHARE = "validation_share";

    private static final List<Key<DataProblem>> KEYS = List.of(
            Key.<DataProblem>of(
                            "data", "A CSV or Parquet file, relative to this file, or a URI", object("type", "string"))
                    .required(),
            Key.<DataProblem>of("inputs", "The input columns", oneOrMore(NAME)).required(),
            Key.of("output", "The output column", NAME, DataProblem::output)
                    .required()
                    .shownAs(DataKind::columns),
            Key.<DataProblem>of(
                            VALIDATION, "The share of rows held out, 0 for none, or a second file", validationSchema())
                    .shownAs(DataKind::counts),
            Key.of("decimal", "The files' decimal mark", object("enum", List.of("point", "comma"))),
            Geometry.domainKey(),
            Geometry.breaksKey());
    static final Syntax<DataProblem> SYNTAX =
            new Syntax<>("data", "a data problem", List.of("data"), KEYS, Reader::new, DataKind::restore);

    DataKind(DataProblem problem) {
        super(problem, SYNTAX);
    }

    private static Map<String, Object> validationSchema() {
        List<String> types = List.of("number", "string");
        return object("type", types, "minimum", 0, "exclusiveMaximum", 1, "default", DEFAULT_VALIDATION);
    }

    private static List<Line> columns(DataProblem data) {
        return List.of(new Line(
                "data",
                data.output() + " against " + String.join(", ", data.domain().names())));
    }

    private static List<Line> counts(DataProblem data) {
        String text = String.format(Locale.ROOT, "%,d to train on, %,d held out", data.trainingSize(0), heldOut(data));
        return List.of(new Line(ROWS, text));
    }

    private static int heldOut(DataProblem data) {
        return data.validationRows().map(Points::size).orElse(data.rows().size() - data.trainingSize(0));
    }

    @Override
    public Map<String, Object> stored() {
        Map<String, Object> fields = super.stored();
        fields.put(VALIDATION_SHARE, problem.validationShare());
        return fields;
    }

    @Override
    public Map<String, Points> tables() {
        Map<String, Points> tables = new TreeMap<>(Map.of(ROWS, problem.rows()));
        problem.validationRows().ifPresent(rows -> tables.put(VALIDATION_ROWS, rows));
        return tables;
    }

    private static Problem restore(Definition stored, Geometry geometry, BiFunction<String, Integer, Points> tables) {
        Domain domain = geometry.domain();
        String output = stored.keys().verbatimAt("output");
        double share = stored.keys().numberAt(VALIDATION_SHARE).doubleValue();
        Points rows = tables.apply(ROWS, domain.dimension());
        return stored.keys().has(VALIDATION_ROWS)
                ? DataProblem.of(
                        domain, geometry.breaks(), output, rows, tables.apply(VALIDATION_ROWS, rows.dimension()))
                : DataProblem.of(domain, geometry.breaks(), output, rows, share);
    }

    @Override
    public String summary() {
        int rows = problem.trainingSize(0);
        return String.format(
                Locale.ROOT, "data, %,d row%s to fit and %,d held out", rows, rows == 1 ? "" : "s", heldOut(problem));
    }

    @Override
    public Wording wording() {
        return Wording.ofFit(problem.output(), heldOut(problem) == 0 ? "training RMSE" : "validation RMSE");
    }

    @Override
    public List<Setting<?>> idleSettings() {
        return List.of(Setting.PENALTY, Setting.DIRICHLET, Setting.SAMPLES);
    }

    @Override
    public Baselines baselines(Baselines.Sizes sizes) {
        return Baselines.ofRows(problem, sizes);
    }

    @Override
    public Map<String, Points> measuredRows(Settings settings) {
        var split = problem.split(settings.get(Setting.SAMPLES), settings.get(Setting.SEED));
        Map<String, Points> sets = new LinkedHashMap<>(Map.of("training rows", split.training()));
        split.validation().ifPresent(points -> sets.put("held-out rows", points));
        return sets;
    }

    @Override
    public double scale() {
        return rootMeanSquare(DoubleStream.of(problem.rows().outputs()));
    }

    /** Reads a data problem. Its keys are checked at once, and its files are opened only by {@link #load}. */
    private static final class Reader implements Declared {

        private static final String SHARE_OR_FILE = "a share from 0 to below 1, such as 0.2, or a file";

        private final Yaml.Mapping definition;
        private final String owner;
        private final Location directory;
        private final List<String> inputs;
        private final List<String> columns;
        private final DecimalMark mark;
        private final double share;
        private final Optional<Yaml> validationFile;
        private final Optional<Domain> declaredDomain;

        Reader(Definition written, Location directory) {
            this.definition = written.keys();
            this.owner = written.owner();
            this.directory = directory;
            Yaml names = definition.require("inputs", owner);
            inputs = names.items().stream()
                    .map(name -> name.text("an input", "a column's name"))
                    .toList();
            if (inputs.isEmpty() || inputs.size() > Domain.MAX_DIMENSION) {
                throw names.mustBe("inputs", "a list of 1 to " + Domain.MAX_DIMENSION + " columns");
            }
            Yaml output = definition.require("output", owner);
            columns = new ArrayList<>(inputs);
            columns.add(
                    (output.items().size() == 1 ? output.items().get(0) : output).text("output", "one column's name"));
            if (columns.stream().distinct().count() < columns.size()) {
                throw names.place().error(owner + " names a column twice among its inputs and output");
            }
            mark = definition.get("decimal").map(Reader::mark).orElse(DecimalMark.DETECT);
            Optional<Yaml> validation = definition.get(VALIDATION);
            validationFile = validation.filter(value -> value.number().isEmpty());
            share = validation.map(Reader::share).orElse(DEFAULT_VALIDATION);
            declaredDomain = definition.get("domain").map(Geometry::ranges).map(ranges -> {
                ranges.allowOnly(inputs, "domain");
                return Geometry.domain(ranges, inputs);
            });
        }

        private static DecimalMark mark(Yaml written) {
            return switch (written.text("decimal", "point or comma")) {
                case "point" -> DecimalMark.POINT;
                case "comma" -> DecimalMark.COMMA;
                default -> throw written.mustBe("decimal", "point or comma");
            };
        }

        /** The share to hold out, which is 0 beside a file. */
        private static double share(Yaml written) {
            double share = written.number().map(Number::doubleValue).orElse(0.0);
            boolean isNoFile = written.text(VALIDATION, SHARE_OR_FILE).matches("(?i)[\\d.,]+ ?%?|none|no|false|true");
            if (share < 0 || share >= 1 || (written.number().isEmpty() && isNoFile)) {
                throw written.mustBe(VALIDATION, SHARE_OR_FILE);
            }
            return share;
        }

        @Override
        public Problem load(List<String> warnings) {
            Points rows = points(definition.require("data", owner), warnings);
            Optional<Points> heldOut = validationFile.map(file -> points(file, warnings));
            Points[] all = heldOut.map(other -> new Points[] {rows, other}).orElse(new Points[] {rows});
            Place place = definition.place();
            Domain domain =
                    declaredDomain.orElseGet(() -> place.blame(owner + ": ", () -> DataProblem.boxAround(inputs, all)));
            Breaks breaks = Geometry.breaks(definition, domain);
            String output = columns.get(inputs.size());
            return place.blame(
                    owner + ": ",
                    () -> heldOut.map(other -> DataProblem.of(domain, breaks, output, rows, other))
                            .orElseGet(() -> DataProblem.of(domain, breaks, output, rows, share)));
        }

        @Override
        public Yaml.Mapping resolved(Yaml.Mapping written) {
            Yaml validation = validationFile
                    .map(this::inFull)
                    .orElse(new Yaml.Scalar(definition.place(), Double.toString(share), true));
            return written.with("data", inFull(definition.require("data", owner)))
                    .with(VALIDATION, validation);
        }

        private Yaml inFull(Yaml written) {
            Location file = locate(written);
            String name = file.localPath()
                    .map(path -> path.toAbsolutePath().toString())
                    .orElse(file.toString());
            return new Yaml.Scalar(written.place(), name, false);
        }

        private Location locate(Yaml written) {
            String reference = written.text("data", "a file's path or URI");
            String expanded =
                    reference.startsWith("~/") ? System.getProperty("user.home") + reference.substring(1) : reference;
            return written.place().blame("", () -> directory.resolve(expanded));
        }

        private Points points(Yaml written, List<String> warnings) {
            Location file = locate(written);
            return written.place().blame(owner + ": ", () -> {
                Table table = TableFile.read(file, columns, mark);
                warnings.addAll(table.warnings());
                int[] kept = completeRows(table, file, warnings);
                declaredDomain.ifPresent(domain -> requireInside(domain, table, kept));
                double[][] values = new double[columns.size()][];
                Arrays.setAll(
                        values,
                        column -> IntStream.of(kept)
                                .mapToDouble(row -> table.value(row, column))
                                .toArray());
                return Points.of(Arrays.copyOf(values, inputs.size()), values[inputs.size()]);
            });
        }

        private int[] completeRows(Table table, Location file, List<String> warnings) {
            int[] kept =
                    IntStream.range(0, table.rows()).filter(table::isComplete).toArray();
            if (kept.length == 0) {
                throw new BadInputException(file + " has no row with a value in each of "
                        + String.join(
                                ", ", columns.stream().map(Spelling::quote).toList()));
            }
            IntStream.range(0, table.rows())
                    .filter(row -> !table.isComplete(row))
                    .findFirst()
                    .ifPresent(first -> warnings.add(String.format(
                            Locale.ROOT,
                            "%s: left out %,d of %,d rows for a missing value; the first is at %s",
                            owner,
                            table.rows() - kept.length,
                            table.rows(),
                            table.place(first))));
            return kept;
        }

        private static void requireInside(Domain domain, Table table, int[] rows) {
            double[] point = new double[domain.dimension()];
            for (int row : rows) {
                Arrays.setAll(point, axis -> table.value(row, axis));
                if (!domain.contains(point)) {
                    throw new BadInputException(
                            table.place(row) + ": " + domain.describe(point) + " is outside the domain, " + domain);
                }
            }
        }
    }
}
