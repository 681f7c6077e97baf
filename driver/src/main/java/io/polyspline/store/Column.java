package io.polyspline.store;

import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.apache.parquet.io.api.RecordConsumer;
import org.apache.parquet.schema.Type;
import org.jspecify.annotations.Nullable;

/**
 * One column of a Parquet table whose rows are of type {@code T}. Every column may hold null, and a number that is not
 * finite is written as null.
 */
public final class Column<T> {
    private final Type type;
    private final FieldWriter<T> writer;

    private interface FieldWriter<T> {
        void write(RecordConsumer out, int index, T row);
    }

    private Column(Type type, FieldWriter<T> writer) {
        this.type = type;
        this.writer = writer;
    }

    static <T, V> Column<T> of(String name, Encoding<V> encoding, Function<T, ? extends @Nullable V> cell) {
        BiConsumer<RecordConsumer, V> valueWriter = encoding.writer();
        return new Column<>(encoding.type().apply(name), (out, index, row) -> {
            V value = cell.apply(row);
            if (value != null && !(value instanceof Double number && !Double.isFinite(number))) {
                out.startField(name, index);
                valueWriter.accept(out, value);
                out.endField(name, index);
            }
        });
    }

    /** A column of text. */
    public static <T> Column<T> text(String name, Function<T, @Nullable String> cell) {
        return of(name, Encoding.TEXT, cell);
    }

    /** A column of 32-bit integers. */
    public static <T> Column<T> int32(String name, Function<T, @Nullable Integer> cell) {
        return of(name, Encoding.INT32, cell);
    }

    /** A column of 64-bit integers. */
    public static <T> Column<T> int64(String name, Function<T, @Nullable Long> cell) {
        return of(name, Encoding.INT64, cell);
    }

    /** A column of doubles. */
    public static <T> Column<T> real(String name, Function<T, @Nullable Double> cell) {
        return of(name, Encoding.REAL, cell);
    }

    /** A column of String, Integer, Long or Double. */
    public static <T> Column<T> scalar(String name, Class<?> type, Function<T, @Nullable Object> cell) {
        if (type == Integer.class) {
            return int32(name, row -> (Integer) cell.apply(row));
        }
        if (type == Long.class) {
            return int64(name, row -> (Long) cell.apply(row));
        }
        return type == Double.class
                ? real(name, row -> (Double) cell.apply(row))
                : text(name, row -> (String) cell.apply(row));
    }

    /** A column of lists of doubles. */
    public static <T> Column<T> reals(String name, Function<T, double @Nullable []> cell) {
        return of(name, Encoding.REALS, cell);
    }

    /** The column's name. */
    public String name() {
        return type.getName();
    }

    Type type() {
        return type;
    }

    static <T> void writeRow(RecordConsumer out, List<Column<T>> columns, T row) {
        for (int index = 0; index < columns.size(); index++) {
            columns.get(index).writer.write(out, index, row);
        }
    }
}
