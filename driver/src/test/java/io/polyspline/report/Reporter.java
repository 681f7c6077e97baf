package io.polyspline.report;

import io.polyspline.cluster.SparkStart;
import io.polyspline.report.summary.Tables;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.api.java.JavaSparkContext;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Runs the reporting job on one embedded Spark per test class, and reads what it wrote with DuckDB. */
final class Reporter implements AfterAllCallback {
    private JavaSparkContext context;

    /** Reports on a directory and returns its page. */
    Path report(Path directory) {
        ReportJob.run(SparkStart.session(context()), Results.at(directory));
        return directory.resolve("report.html");
    }

    void report(Path directory, Tables.Route route, long partitionRows) {
        ReportJob.run(SparkStart.session(context()), Results.at(directory), route, partitionRows);
    }

    private JavaSparkContext context() {
        if (context == null) {
            context = SparkStart.of("local[2]", Map.of()).context("report test");
        }
        return context;
    }

    @Override
    public void afterAll(ExtensionContext unused) {
        if (context != null) {
            context.close();
        }
    }

    /** The rows of a query in which {@code {trials}} or {@code {summary/rates}} stands for that table. */
    static List<Map<String, Object>> query(Path directory, String sql) {
        String resolved = sql.replaceAll("\\{([a-z/]+)}", "read_parquet('" + directory + "/$1/*.parquet')");
        try (Connection connection = DriverManager.getConnection("jdbc:duckdb:");
                Statement statement = connection.createStatement();
                ResultSet result = statement.executeQuery(resolved)) {
            List<Map<String, Object>> rows = new ArrayList<>();
            while (result.next()) {
                Map<String, Object> row = new LinkedHashMap<>();
                for (int column = 1; column <= result.getMetaData().getColumnCount(); column++) {
                    Object value = result.getObject(column);
                    row.put(
                            result.getMetaData().getColumnLabel(column),
                            value instanceof java.sql.Array list ? List.of((Object[]) list.getArray()) : value);
                }
                rows.add(row);
            }
            return rows;
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }
}
