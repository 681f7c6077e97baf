package io.polyspline.data;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Base64;
import java.util.function.Function;
import org.apache.arrow.vector.ipc.ReadChannel;
import org.apache.arrow.vector.ipc.message.MessageSerializer;
import org.apache.arrow.vector.types.pojo.ArrowType;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.hadoop.metadata.FileMetaData;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DateLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimeLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimeUnit;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimestampLogicalTypeAnnotation;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.jspecify.annotations.Nullable;

/** Parquet's dates, time stamps and times of day. */
final class ParquetTimes {
    private static final long JULIAN_DAY_OF_1970 = 2_440_588;

    private ParquetTimes() {}

    /** What reads a reader's current value; null if the type is none of these. */
    static @Nullable Function<ColumnReader, Moment> decoder(PrimitiveType type, FileMetaData file) {
        LogicalTypeAnnotation meaning = type.getLogicalTypeAnnotation();
        if (meaning instanceof DateLogicalTypeAnnotation) {
            return values -> Moment.since1970(values.getInteger(), 0, null);
        }
        if (meaning instanceof TimestampLogicalTypeAnnotation stamp) {
            ZoneId zone = stamp.isAdjustedToUTC() ? zone(type.getName(), file) : null;
            return values -> Moment.since1970(0, micros(values.getLong(), stamp.getUnit()), zone);
        }
        if (meaning instanceof TimeLogicalTypeAnnotation time) {
            TimeUnit unit = time.getUnit();
            return values ->
                    Moment.time(micros(unit == TimeUnit.MILLIS ? values.getInteger() : values.getLong(), unit));
        }
        // Spark's default for time stamps: nanoseconds of the day, then the Julian day.
        if (type.getPrimitiveTypeName() == PrimitiveTypeName.INT96) {
            ZoneId zone = zone(type.getName(), file);
            return values -> {
                ByteBuffer bytes = values.getBinary().toByteBuffer().slice().order(ByteOrder.LITTLE_ENDIAN);
                return Moment.since1970(bytes.getInt(8) - JULIAN_DAY_OF_1970, Moment.ofNanos(bytes.getLong(0)), zone);
            };
        }
        return null;
    }

    private static long micros(long value, TimeUnit unit) {
        return switch (unit) {
            case MILLIS -> Math.multiplyExact(value, 1000);
            case MICROS -> value;
            case NANOS -> Moment.ofNanos(value);
        };
    }

    /** Parquet itself knows only UTC, but pandas, polars and R note a column's zone, or its lack, in Arrow's schema. */
    private static @Nullable ZoneId zone(String column, FileMetaData file) {
        String schema = file.getKeyValueMetaData().get("ARROW:schema");
        if (schema == null) {
            return ZoneOffset.UTC;
        }
        try (ReadChannel in = new ReadChannel(
                Channels.newChannel(new ByteArrayInputStream(Base64.getDecoder().decode(schema))))) {
            String zone = ((ArrowType.Timestamp) MessageSerializer.deserializeSchema(in)
                            .findField(column)
                            .getType())
                    .getTimezone();
            return zone == null ? null : ZoneId.of(zone);
        } catch (IOException | RuntimeException | LinkageError e) {
            // The schema has a type that Spark's Arrow does not know. The instants are right without it.
            return ZoneOffset.UTC;
        }
    }
}
