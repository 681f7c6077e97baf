package io.polyspline.report.summary;

import org.apache.spark.sql.RuntimeConfig;
import org.apache.spark.sql.SparkSession;

/**
 * How Spark SQL is set up for results of a given size.
 *
 * @param isSmall whether starting Spark's Parquet reader and compiling a query would take longer than all the rest
 */
public record Tuning(int partitions, boolean isSmall) {
    /** Queries read no networks, so only rows count. What one returns reaches the driver a partition at a time. */
    public static final long PARTITION_ROWS = 120_000;

    private static final int MAX_PARTITIONS = 2000;
    private static final double SMALL_SHARE_OF_PARTITION = 0.2;

    static Tuning of(long rows, long partitionRows) {
        return new Tuning(
                (int) Math.min(MAX_PARTITIONS, 1 + rows / partitionRows),
                rows < SMALL_SHARE_OF_PARTITION * partitionRows);
    }

    SparkSession newSession(SparkSession spark) {
        SparkSession session = spark.newSession();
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
        return session;
    }
}
