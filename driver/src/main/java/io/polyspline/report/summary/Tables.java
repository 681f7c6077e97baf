package io.polyspline.report.summary;

import static org.apache.spark.sql.functions.coalesce;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.expr;
import static org.apache.spark.sql.functions.lit;

import io.polyspline.files.Location;
import io.polyspline.files.ParquetInput;
import io.polyspline.files.Resources;
import io.polyspline.store.ResultDirectory;
import io.polyspline.store.TrialScore;
import io.polyspline.train.Setting;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.RuntimeConfig;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * The views {@code trials} and {@code failures} over a fixed list of files, in a SQL session of their own. A run may go
 * on adding files, and every query still sees the same rows.
 */
public final class Tables {
    /** Queries read no networks, so only rows count. One partition of a query's result fits a driver of 1 GB. */
    public static final long PARTITION_ROWS = 120_000;

    /** Below this share of a partition, starting Spark's Parquet reader and compiling a query take longer than the rest. */
    private static final double SMALL_SHARE_OF_PARTITION = 0.2;

    /** Spark tracks the output of more shuffle partitions than this only roughly. */
    private static final int MAX_PARTITIONS = 2000;

    /** So many rows keep a task near the size of a megabyte that Spark advises. */
    private static final int ROWS_PER_SHIPMENT = 10_000;

    private static final Map<Class<?>, DataType> TYPES = Map.of(
            String.class, DataTypes.StringType,
            Integer.class, DataTypes.IntegerType,
            Long.class, DataTypes.LongType,
            Double.class, DataTypes.DoubleType);

    private static final StructType TRIALS = identity()
            .add("loss", DataTypes.DoubleType)
            .add("validation_mse", DataTypes.DoubleType)
            .add("l2_error", DataTypes.DoubleType)
            .add("h1_error", DataTypes.DoubleType)
            .add("error", DataTypes.DoubleType)
            .add("score", DataTypes.DoubleType)
            .add("suspect", DataTypes.StringType)
            .add("error_estimate", DataTypes.DoubleType)
            .add("boundary_error", DataTypes.DoubleType)
            .add("floor_loss", DataTypes.DoubleType)
            .add("unknowns", DataTypes.LongType)
            .add("parameters", DataTypes.LongType)
            .add("seconds", DataTypes.DoubleType);
    private static final StructType FAILURES = identity().add("reason", DataTypes.StringType);

    /** How the rows get from their files into Spark. */
    public enum Route {
        /** Through the driver if the rows are few, and otherwise direct. */
        QUICKEST,
        /** Executors read the files. */
        DIRECT,
        /** The driver reads the scalar columns and sends them. Executors need not see the files. */
        THROUGH_DRIVER
    }

    private final int partitions;
    private final boolean isSmall;
    private final SparkSession session;
    private final boolean hasFailures;

    private Tables(SparkSession spark, long rows, long partitionRows, boolean hasFailures) {
        partitions = (int) Math.min(MAX_PARTITIONS, 1 + rows / partitionRows);
        isSmall = rows < SMALL_SHARE_OF_PARTITION * partitionRows;
        this.hasFailures = hasFailures;
        session = spark.newSession();
        tune();
    }

    private void tune() {
        RuntimeConfig conf = session.conf();
        conf.set("spark.sql.shuffle.partitions", partitions);
        conf.set("spark.sql.adaptive.enabled", false);
        conf.set("spark.sql.constraintPropagation.enabled", false);
        conf.set("spark.sql.autoBroadcastJoinThreshold", -1);
        // A cluster's defaults must not turn a damaged file into a summary with rows missing.
        conf.set("spark.sql.files.ignoreMissingFiles", false);
        conf.set("spark.sql.files.ignoreCorruptFiles", false);
        conf.set("spark.sql.sources.parallelPartitionDiscovery.threshold", Integer.MAX_VALUE);
        // Isolation gives the session's tasks a class loader of their own, which only added code needs.
        conf.set("spark.sql.artifact.isolation.enabled", false);
        if (isSmall) {
            conf.set("spark.sql.leafNodeDefaultParallelism", 1);
            conf.set("spark.sql.ui.explainMode", "simple");
            // Past 128 groups it would fall back on sorting anyway, with generated code.
            conf.set("spark.sql.execution.useObjectHashAggregateExec", false);
            conf.set("spark.sql.codegen.wholeStage", false);
            conf.set("spark.sql.codegen.factoryMode", "NO_CODEGEN");
        }
    }

    /** Views of what a directory holds now. Rows of the run {@code lastRun} are marked {@code of_last_run}. */
    public static Tables of(
            SparkSession spark, ResultDirectory directory, String lastRun, Route route, long partitionRows) {
        List<Location> failures = directory.failureFiles();
        List<Location> trials = directory.trialFiles();
        long rows = Stream.concat(trials.stream(), failures.stream())
                .mapToLong(directory::rowCount)
                .sum();
        Tables tables = new Tables(spark, rows, partitionRows, !failures.isEmpty());
        tables.defineTrials(eachOnce(tables.load(directory, trials, TRIALS, route)), lastRun);
        if (tables.hasFailures) {
            tables.define("failures", tables.load(directory, failures, FAILURES, route), lastRun, "*");
        }
        return tables;
    }

    /** Views with no rows, on which queries can be planned. */
    public static Tables empty(SparkSession spark) {
        Tables tables = new Tables(spark, 0, PARTITION_ROWS, false);
        tables.defineTrials(eachOnce(tables.ship(List.of(), TRIALS)), "");
        return tables;
    }

    boolean hasFailures() {
        return hasFailures;
    }

    /** The query in a resource, with its slots filled. */
    Dataset<Row> query(String resource, Map<String, String> slots) {
        return session.sql(Resources.filled(Tables.class, resource, slots));
    }

    /** Runs a query. The driver holds one partition of its rows at a time. */
    Stream<Row> run(Dataset<Row> query) {
        // Tasks that an iterator starts do not get the session's settings, which a small query needs.
        Iterable<Row> rows = isSmall ? query.collectAsList() : query::toLocalIterator;
        return StreamSupport.stream(rows.spliterator(), false);
    }

    /** The settings' columns, as a query lists them. */
    static String columns(List<Setting<?>> settings) {
        return settings.stream().map(Setting::name).collect(Collectors.joining(", "));
    }

    static Class<?> javaType(DataType type) {
        return TYPES.keySet().stream()
                .filter(known -> type.equals(TYPES.get(known)))
                .findFirst()
                .orElseThrow();
    }

    private static StructType identity() {
        StructType schema = new StructType().add("trial_id", DataTypes.StringType);

        for (Setting<?> setting : Setting.ALL) {
            schema = schema.add(setting.name(), TYPES.get(setting.type()));
        }
        return schema.add("run_id", DataTypes.StringType);
    }

    /** Each row's {@code rank} and {@code league} are those of {@link TrialScore}, in SQL. */
    private void defineTrials(Dataset<Row> rows, String lastRun) {
        define(
                "trials",
                rows.withColumn("score", expr("CASE WHEN suspect IS NULL THEN coalesce(score, error) ELSE score END")),
                lastRun,
                "*",
                "struct(suspect IS NOT NULL, coalesce(score, double('inf')), coalesce(loss, double('inf')), trial_id) AS rank",
                "CASE WHEN score IS NULL THEN if(dirichlet = 'penalty', concat('penalty ', penalty), 'no penalty') END AS league");
    }

    /** Copying two directories into one can repeat a trial. The first row counts, as it does for every command. */
    private static Dataset<Row> eachOnce(Dataset<Row> rows) {
        return rows.selectExpr("*", "row_number() OVER (PARTITION BY trial_id ORDER BY file, position) AS copy")
                .where("copy = 1");
    }

    private void define(String view, Dataset<Row> rows, String lastRun, String... columns) {
        // A setting has its default in a file that is older than it, and its own type in one that another tool widened.
        Map<String, Column> settings = new HashMap<>();
        for (Setting<?> setting : Setting.ALL) {
            Column value =
                    coalesce(col(setting.name()), lit(setting.defaultValue().orElse(null)));
            settings.put(setting.name(), value.cast(TYPES.get(setting.type())));
        }
        settings.put("of_last_run", col("run_id").equalTo(lastRun));
        rows.withColumns(settings).selectExpr(columns).createOrReplaceTempView(view);
    }

    /** The wanted columns, then each row's file and position in it, which sort the rows as written. */
    private Dataset<Row> load(ResultDirectory directory, List<Location> files, StructType wanted, Route route) {
        if (files.isEmpty()) {
            return ship(List.of(), wanted);
        }
        StructType schema = asStored(wanted, files.get(0));
        if (route == Route.DIRECT || (route == Route.QUICKEST && !isSmall)) {
            return gathered(session.read()
                    .schema(schema)
                    .option("__globPaths__", false)
                    .parquet(files.stream().map(Location::hadoopPath).toArray(String[]::new))
                    .selectExpr("*", "_metadata.file_name AS file", "_metadata.row_index AS position"));
        }
        List<Row> rows = new ArrayList<>();
        for (Location file : files) {
            String name = file.name();
            directory.scan(file, List.of(schema.fieldNames()), values -> {
                Object[] placed = Arrays.copyOf(values, values.length + 2);
                placed[values.length] = name;
                placed[values.length + 1] = (long) rows.size();
                rows.add(RowFactory.create(placed));
            });
        }
        return ship(rows, schema);
    }

    private Dataset<Row> ship(List<Row> rows, StructType schema) {
        StructType placed = schema.add("file", DataTypes.StringType).add("position", DataTypes.LongType);
        if (isSmall) {
            return gathered(session.createDataFrame(rows, placed));
        }
        JavaSparkContext context = JavaSparkContext.fromSparkContext(session.sparkContext());
        return gathered(
                session.createDataFrame(context.parallelize(rows, 1 + rows.size() / ROWS_PER_SHIPMENT), placed));
    }

    /** On a single partition, grouping, windows and sorting need no shuffle. */
    private Dataset<Row> gathered(Dataset<Row> rows) {
        return partitions == 1 ? rows.coalesce(1) : rows;
    }

    /** Tools that rewrite results widen whole numbers. Asking Spark for the schema would cost a job. */
    private static StructType asStored(StructType wanted, Location file) {
        try (ParquetFileReader reader = ParquetInput.open(file)) {
            MessageType stored = reader.getFileMetaData().getSchema();
            StructType schema = new StructType();
            for (StructField field : wanted.fields()) {
                String name = field.name();
                boolean wide = stored.containsField(name)
                        && stored.getType(name).asPrimitiveType().getPrimitiveTypeName() == PrimitiveTypeName.INT64;
                schema = schema.add(name, wide ? DataTypes.LongType : field.dataType());
            }
            return schema;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
