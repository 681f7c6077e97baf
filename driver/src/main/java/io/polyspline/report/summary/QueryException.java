package io.polyspline.report.summary;

import io.polyspline.files.Location;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.apache.spark.SparkException;

/** Spark could not run a query over the stored rows. */
public final class QueryException extends UncheckedIOException {
    private static final long serialVersionUID = 1L;

    public QueryException(Location directory, SparkException cause) {
        super(
                "Spark could not summarise " + directory + ": "
                        + String.valueOf(cause.getMessage()).lines().findFirst().orElse("")
                        + "\nThe trials are unchanged, and --verbose shows Spark's log.",
                new IOException(cause));
    }
}
