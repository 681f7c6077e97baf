package io.polyspline.data;

import io.polyspline.BadInputException;
import io.polyspline.Spelling;
import io.polyspline.files.Location;
import io.polyspline.files.ParquetInput;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.column.impl.ColumnReadStoreImpl;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.example.data.simple.convert.GroupRecordConverter;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.StringLogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;

/** Reads the wanted columns of Parquet files, and no others. */
final class ParquetTable {
    private final List<String> wanted;
    private final TableBuilder builder;
    private final TreeMap<Integer, Location> partsByFirstRow = new TreeMap<>();
    private int rows;

    private ParquetTable(List<String> wanted) {
        this.wanted = wanted;
        this.builder = new TableBuilder(wanted, row -> {
            Map.Entry<Integer, Location> part = Objects.requireNonNull(partsByFirstRow.floorEntry(row));
            return part.getValue() + ", row " + (row - part.getKey() + 1);
        });
    }

    /** Reads a directory as Spark writes one: its parts in the order of their names, without markers and checksums. */
    static Table readDirectory(Location directory, List<String> wanted, DecimalMark mark) throws IOException {
        List<Location> parts = directory.list().stream()
                .filter(part -> !part.name().startsWith(".") && !part.name().startsWith("_"))
                .toList();
        if (parts.isEmpty() || !parts.stream().allMatch(part -> part.name().endsWith(".parquet"))) {
            throw new BadInputException(
                    directory + ": this is a directory, and not one that holds only .parquet files; name a file");
        }
        return read(parts, wanted, mark);
    }

    static Table read(List<Location> parts, List<String> wanted, DecimalMark mark) {
        ParquetTable table = new ParquetTable(wanted);
        for (Location part : parts) {
            try (ParquetFileReader reader = ParquetInput.open(part)) {
                table.append(part, reader);
            } catch (BadInputException e) {
                throw e;
            } catch (IOException | RuntimeException e) {
                // parquet-java reports damage with plain runtime exceptions.
                throw new BadInputException(part + ": this Parquet file cannot be read: " + e.getMessage(), e);
            }
        }
        return table.builder.build(mark, true, List.of());
    }

    private void append(Location part, ParquetFileReader reader) throws IOException {
        if (rows + reader.getRecordCount() > Table.MAX_ROWS) {
            throw new BadInputException(part + ": a table may have at most " + Table.MAX_ROWS + " rows");
        }
        partsByFirstRow.put(rows, part);
        List<Type> fields = reader.getFileMetaData().getSchema().getFields();
        int[] positions = ColumnNames.locate(fields.stream().map(Type::getName).toList(), wanted, part.toString());
        MessageType schema = new MessageType(
                "table", IntStream.of(positions).mapToObj(fields::get).toList());
        List<Consumer<ColumnReader>> decoders = IntStream.range(0, positions.length)
                .mapToObj(column -> decoder(part, schema.getType(column), column))
                .toList();
        reader.setRequestedSchema(schema);
        for (PageReadStore group = reader.readNextRowGroup(); group != null; group = reader.readNextRowGroup()) {
            ColumnReadStoreImpl store = new ColumnReadStoreImpl(
                    group,
                    new GroupRecordConverter(schema).getRootConverter(),
                    schema,
                    reader.getFileMetaData().getCreatedBy());
            for (int column = 0; column < positions.length; column++) {
                ColumnReader values = store.getColumnReader(schema.getColumns().get(column));
                for (long row = 0; row < group.getRowCount(); row++) {
                    if (values.getCurrentDefinitionLevel()
                            < values.getDescriptor().getMaxDefinitionLevel()) {
                        builder.add(column, Double.NaN);
                    } else {
                        decoders.get(column).accept(values);
                    }
                    values.consume();
                }
            }
            rows += (int) group.getRowCount();
        }
    }

    /** What adds a reader's current value to the column. */
    private Consumer<ColumnReader> decoder(Location part, Type type, int column) {
        LogicalTypeAnnotation meaning = type.getLogicalTypeAnnotation();
        if (type.isPrimitive() && !type.isRepetition(Type.Repetition.REPEATED)) {
            PrimitiveTypeName stored = type.asPrimitiveType().getPrimitiveTypeName();
            if (meaning instanceof StringLogicalTypeAnnotation) {
                return values -> builder.add(column, values.getBinary().toStringUsingUTF8());
            }
            if (meaning instanceof DecimalLogicalTypeAnnotation decimal) {
                return values ->
                        builder.add(column, new BigDecimal(integer(values, stored), decimal.getScale()).doubleValue());
            }
            if (meaning instanceof IntLogicalTypeAnnotation whole && !whole.isSigned()) {
                BigInteger range = BigInteger.ONE.shiftLeft(whole.getBitWidth());
                return values ->
                        builder.add(column, integer(values, stored).mod(range).doubleValue());
            }
            if (meaning == null || meaning instanceof IntLogicalTypeAnnotation) {
                return switch (stored) {
                    case DOUBLE -> values -> builder.add(column, values.getDouble());
                    case FLOAT -> values -> builder.add(column, values.getFloat());
                    case INT32 -> values -> builder.add(column, values.getInteger());
                    case INT64 -> values -> builder.add(column, (double) values.getLong());
                    default -> throw notNumeric(part, type, stored);
                };
            }
        }
        throw notNumeric(part, type, meaning == null ? "nested" : meaning);
    }

    private static BigInteger integer(ColumnReader values, PrimitiveTypeName stored) {
        return switch (stored) {
            case INT32 -> BigInteger.valueOf(values.getInteger());
            case INT64 -> BigInteger.valueOf(values.getLong());
            default -> new BigInteger(values.getBinary().getBytes());
        };
    }

    private static BadInputException notNumeric(Location part, Type type, Object kind) {
        return new BadInputException(part + ": column " + Spelling.quote(type.getName()) + " holds " + kind
                + " values; convert it to plain numbers");
    }
}
