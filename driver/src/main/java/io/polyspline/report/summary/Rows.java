package io.polyspline.report.summary;

import io.polyspline.store.Column;
import io.polyspline.train.Setting;
import io.polyspline.train.Settings;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/** Reads the rows that queries return. */
final class Rows {
    private Rows() {}

    static String text(Row row, String name) {
        return Objects.requireNonNullElse(row.getAs(name), "");
    }

    static boolean flag(Row row, String name) {
        return Boolean.TRUE.equals(row.getAs(name));
    }

    static long whole(Row row, String name) {
        return row.<Object>getAs(name) instanceof Number number ? number.longValue() : 0;
    }

    static @Nullable Double real(Row row, String name) {
        return row.<Object>getAs(name) instanceof Number number ? number.doubleValue() : null;
    }

    static double real(Row row, String name, double otherwise) {
        return Objects.requireNonNullElse(real(row, name), otherwise);
    }

    /** Columns that copy some of a query's, with their types. */
    static <T> List<Column<T>> columns(Dataset<Row> query, Stream<String> names, Function<T, Row> row) {
        return names.map(name -> Column.<T>scalar(
                        name,
                        Tables.javaType(query.schema().apply(name).dataType()),
                        item -> row.apply(item).getAs(name)))
                .toList();
    }

    /** The named settings from their columns. The others have their defaults. */
    static Settings settings(Row row, List<Setting<?>> settings) {
        Map<Setting<?>, @Nullable Object> values = new HashMap<>();
        settings.forEach(setting -> values.put(setting, row.getAs(setting.name())));
        return Settings.of(values);
    }
}
