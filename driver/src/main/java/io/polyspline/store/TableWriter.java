package io.polyspline.store;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.api.WriteSupport;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.DelegatingPositionOutputStream;
import org.apache.parquet.io.OutputFile;
import org.apache.parquet.io.PositionOutputStream;
import org.apache.parquet.io.api.RecordConsumer;
import org.apache.parquet.schema.MessageType;
import org.jspecify.annotations.Nullable;

/** Encodes rows as one Parquet file in memory, so that storing it is a single write that either happens or does not. */
final class TableWriter {
    /** Reading one trial decodes its whole row group. */
    private static final long ROW_GROUP_BYTES = 4L << 20;

    private TableWriter() {}

    static <T> byte[] encode(List<Column<T>> columns, Iterator<T> rows) {
        MessageType schema =
                new MessageType("polyspline", columns.stream().map(Column::type).toList());
        MemoryFile file = new MemoryFile();
        Builder<T> builder = new Builder<>(file, new Rows<>(schema, columns))
                .withConf(new Configuration(false))
                .withCompressionCodec(CompressionCodecName.ZSTD)
                .withRowGroupSize(ROW_GROUP_BYTES)
                .withMinRowCountForPageSizeCheck(1)
                // Zstandard finds the repeats, and a dictionary of doubles that never repeat doubles the time.
                .withDictionaryEncoding(false);
        try (ParquetWriter<T> writer = builder.build()) {
            while (rows.hasNext()) {
                writer.write(rows.next());
            }
        } catch (IOException inMemory) {
            throw new UncheckedIOException(inMemory);
        }
        return file.bytes.toByteArray();
    }

    // Spark 3.5's parquet-java has only the forms that take Hadoop's Configuration, which later ones deprecate.
    @SuppressWarnings("deprecation")
    private static final class Builder<T> extends ParquetWriter.Builder<T, Builder<T>> {
        private final WriteSupport<T> rows;

        Builder(OutputFile file, WriteSupport<T> rows) {
            super(file);
            this.rows = rows;
        }

        @Override
        protected Builder<T> self() {
            return this;
        }

        @Override
        protected WriteSupport<T> getWriteSupport(Configuration unused) {
            return rows;
        }
    }

    @SuppressWarnings("deprecation")
    private static final class Rows<T> extends WriteSupport<T> {
        private final MessageType schema;
        private final List<Column<T>> columns;
        private @Nullable RecordConsumer consumer;

        Rows(MessageType schema, List<Column<T>> columns) {
            this.schema = schema;
            this.columns = columns;
        }

        @Override
        public WriteContext init(Configuration unused) {
            return new WriteContext(schema, Map.of(Format.PARQUET_KEY, Integer.toString(Format.VERSION)));
        }

        @Override
        public void prepareForWrite(RecordConsumer next) {
            consumer = next;
        }

        @Override
        public void write(T row) {
            RecordConsumer out = Objects.requireNonNull(consumer);
            out.startMessage();
            Column.writeRow(out, columns, row);
            out.endMessage();
        }
    }

    private static final class MemoryFile implements OutputFile {
        private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();

        @Override
        public PositionOutputStream create(long blockSizeHint) {
            return new DelegatingPositionOutputStream(bytes) {
                @Override
                public long getPos() {
                    return bytes.size();
                }
            };
        }

        @Override
        public PositionOutputStream createOrOverwrite(long blockSizeHint) {
            return create(blockSizeHint);
        }

        @Override
        public boolean supportsBlockSize() {
            return false;
        }

        @Override
        public long defaultBlockSize() {
            return 0;
        }
    }
}
