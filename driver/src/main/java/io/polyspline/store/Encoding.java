package io.polyspline.store;

import static org.apache.parquet.schema.LogicalTypeAnnotation.listType;
import static org.apache.parquet.schema.LogicalTypeAnnotation.stringType;
import static org.apache.parquet.schema.LogicalTypeAnnotation.timestampType;

import java.time.Instant;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.IntConsumer;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.io.api.RecordConsumer;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimeUnit;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.apache.parquet.schema.Types;

/**
 * How values of a Java type are written to Parquet. Lists have the format's standard three levels.
 *
 * @param type the Parquet type of an optional field with the given name
 */
record Encoding<V>(Function<String, Type> type, BiConsumer<RecordConsumer, V> writer) {
    private static final String LIST = "list";
    private static final String ELEMENT = "element";

    static final Encoding<String> TEXT = new Encoding<>(
            name -> Types.optional(PrimitiveTypeName.BINARY).as(stringType()).named(name),
            (out, text) -> out.addBinary(Binary.fromString(text)));
    static final Encoding<Instant> TIME = new Encoding<>(
            name -> Types.optional(PrimitiveTypeName.INT64)
                    .as(timestampType(true, TimeUnit.MILLIS))
                    .named(name),
            (out, time) -> out.addLong(time.toEpochMilli()));
    static final Encoding<Integer> INT32 = primitive(PrimitiveTypeName.INT32, RecordConsumer::addInteger);
    static final Encoding<Long> INT64 = primitive(PrimitiveTypeName.INT64, RecordConsumer::addLong);
    static final Encoding<Double> REAL = primitive(PrimitiveTypeName.DOUBLE, RecordConsumer::addDouble);

    static final Encoding<double[]> REALS = new Encoding<>(
            listOfType(REAL), (out, values) -> writeList(out, values.length, at -> out.addDouble(values[at])));

    private static <V> Encoding<V> primitive(PrimitiveTypeName type, BiConsumer<RecordConsumer, V> writer) {
        return new Encoding<>(name -> Types.optional(type).named(name), writer);
    }

    static <V> Encoding<List<V>> listOf(Encoding<V> element) {
        return new Encoding<>(
                listOfType(element),
                (out, values) -> writeList(out, values.size(), at -> element.writer.accept(out, values.get(at))));
    }

    static <V> Encoding<V> struct(List<Column<V>> fields) {
        Type[] types = fields.stream().map(Column::type).toArray(Type[]::new);
        return new Encoding<>(name -> Types.optionalGroup().addFields(types).named(name), (out, value) -> {
            out.startGroup();
            Column.writeRow(out, fields, value);
            out.endGroup();
        });
    }

    private static Function<String, Type> listOfType(Encoding<?> element) {
        Type list = Types.repeatedGroup().addField(element.type.apply(ELEMENT)).named(LIST);
        return name -> Types.optionalGroup().as(listType()).addField(list).named(name);
    }

    private static void writeList(RecordConsumer out, int length, IntConsumer writeElement) {
        out.startGroup();
        if (length > 0) {
            out.startField(LIST, 0);
            for (int at = 0; at < length; at++) {
                out.startGroup();
                out.startField(ELEMENT, 0);
                writeElement.accept(at);
                out.endField(ELEMENT, 0);
                out.endGroup();
            }
            out.endField(LIST, 0);
        }
        out.endGroup();
    }
}
