package io.polyspline.data;

import io.polyspline.BadInputException;
import io.polyspline.files.FileErrors;
import io.polyspline.files.Location;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.zip.GZIPInputStream;

/** Reads a table from delimited text (gzipped or not), a Parquet file, or a directory of Parquet files. */
public final class TableFile {
    private TableFile() {}

    /**
     * Reads the named columns. The file's content decides its format, not its name.
     *
     * @throws BadInputException with the file, line and cause, if the file cannot be read without a guess
     */
    public static Table read(Location file, List<String> columns) {
        return read(file, columns, DecimalMark.DETECT);
    }

    /** As {@link #read(Location, List)}, told which mark the file's numbers have before their fractions. */
    public static Table read(Location file, List<String> columns, DecimalMark mark) {
        try {
            if (file.isDirectory()) {
                return ParquetTable.readDirectory(file, columns, mark);
            }
            try (InputStream in = new BufferedInputStream(file.open())) {
                String magic = magic(in);
                if (magic.equals("PAR1")) {
                    return ParquetTable.read(List.of(file), columns, mark);
                }
                if (magic.equals("PK\3\4") || magic.equals("\320\317\21\340")) {
                    throw new BadInputException(file + ": this is a workbook or an archive; save the sheet as CSV");
                }
                try (InputStream text = magic.startsWith("\37\213") ? new GZIPInputStream(in) : in) {
                    return CsvTable.read(file.toString(), text, columns, mark);
                }
            }
        } catch (IOException e) {
            throw new BadInputException("cannot read " + file + ": " + FileErrors.reason(e), e);
        }
    }

    private static String magic(InputStream in) throws IOException {
        in.mark(4);
        String magic = new String(in.readNBytes(4), StandardCharsets.ISO_8859_1);
        in.reset();
        return magic;
    }
}
