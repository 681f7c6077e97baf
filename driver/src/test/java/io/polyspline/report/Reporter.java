package io.polyspline.report;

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

/** Runs the reporting job, and reads what it wrote with DuckDB. */
final class Reporter {
    private Reporter() {}

    /** Reports on a directory and returns its page. */
    static Path report(Path directory) {
        ReportJob.run(Results.at(directory));
        return directory.resolve("report.html");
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
