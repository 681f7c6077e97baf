/**
 * The results directory: Parquet files of trials and failures, the problems that they belong to, and a record of each
 * run. {@link io.polyspline.store.ResultDirectory} reads it and {@link io.polyspline.store.ResultWriter} adds to it;
 * neither needs Spark.
 */
package io.polyspline.store;
