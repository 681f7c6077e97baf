package io.polyspline.report.summary;

import io.polyspline.train.Setting;
import io.polyspline.train.Settings;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/** Reads the rows that queries return. A whole number may be of any width, since other tools widen what they rewrite. */
final class Rows {
    private Rows() {}

    static Stream<Row> stream(Iterator<Row> rows) {
        return StreamSupport.stream(Spliterators.spliteratorUnknownSize(rows, Spliterator.ORDERED), false);
    }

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

    /** The named settings from their columns. The others, and any that is newer than the files, have their defaults. */
    static Settings settings(Row row, List<Setting<?>> settings) {
        Map<Setting<?>, @Nullable Object> values = new HashMap<>();
        settings.forEach(setting -> values.put(setting, row.getAs(setting.name())));
        return Settings.of(values);
    }
}
