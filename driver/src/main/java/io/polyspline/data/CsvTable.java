package io.polyspline.data;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import io.polyspline.BadInputException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.SequenceInputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Reads delimited text in one pass, keeping only the wanted columns. */
final class CsvTable {
    private static final int HEADER_BYTES = 1 << 20;
    private static final Pattern TOTAL = Pattern.compile("(?i)(grand |sub)?totals?:?|sum:?|mean:?|average:?");

    /** The start of a value with text around it, such as -5 kg or $12, but not of the unit 1/s. */
    private static final Pattern QUANTITY = Pattern.compile("(?!1/\\p{L})[-+<>~\\p{Sc}. ]*\\d");

    private final String file;
    private final Header header;
    private final int[] positions;
    private final TableBuilder builder;
    private final List<String> warnings = new ArrayList<>();
    private int[] lines = new int[64];
    private int rows;
    private int line;
    private int width;
    private boolean unitsSeen;
    private boolean hashSeen;
    private List<String> lastRow = List.of();

    private CsvTable(String file, Header header, List<String> wanted) {
        this.file = file;
        this.header = header;
        this.line = header.line();
        this.positions = ColumnNames.locate(header.names(), wanted, here());
        this.builder = new TableBuilder(wanted, row -> file + ", line " + lines[row] + " (row " + (row + 1) + ")");
    }

    static Table read(String file, InputStream in, List<String> wanted, DecimalMark mark) throws IOException {
        byte[] start = in.readNBytes(HEADER_BYTES);
        Header header = Header.find(file, start, wanted);
        Reader text =
                new InputStreamReader(new SequenceInputStream(new ByteArrayInputStream(start), in), header.charset());
        if (text.skip(header.offset()) < header.offset()) {
            throw new IOException("the file ends before its header");
        }
        return new CsvTable(file, header, wanted).read(text, mark);
    }

    private Table read(Reader text, DecimalMark mark) throws IOException {
        try (CsvReader<CsvRecord> records = header.delimiter().records(text)) {
            for (CsvRecord record : records) {
                line = (int) (header.line() + record.getStartingLineNumber() - 1);
                if (line > header.line()) {
                    accept(header.delimiter().fields(record));
                }
            }
        } catch (UncheckedIOException e) {
            throw new IOException(String.valueOf(e.getCause()), e);
        } catch (CsvParseException e) {
            throw new BadInputException(
                    file + ", line " + (line + 1) + ": the record on this line, or the next that is not blank, has a"
                            + " stray quote or is too long; a quote inside a quoted field is written twice",
                    e);
        }
        refuseTotals();
        return builder.build(mark, header.delimiter() != Delimiter.SEMICOLON, warnings);
    }

    private void accept(List<String> fields) {
        refuseSwallowedRows(fields);
        if (usedWidth(fields) == 0 || isComment(fields) || repeatsHeader(fields)) {
            return;
        }
        checkWidth(fields);
        if (rows == 0 && !unitsSeen && isUnits(fields)) {
            unitsSeen = true;
            warnings.add(here() + ": read as units, and left out");
            return;
        }
        if (rows == lines.length) {
            lines = Arrays.copyOf(lines, rows + rows / 2);
        }
        lines[rows++] = line;
        lastRow = fields;
        for (int column = 0; column < positions.length; column++) {
            builder.add(column, fields.get(positions[column]));
        }
    }

    /** A line that starts with # is a comment, unless it is a whole row that starts with #N/A or a label such as #12. */
    private boolean isComment(List<String> fields) {
        String first = Numeral.strip(fields.get(0));
        if (!first.startsWith("#")) {
            return false;
        }
        boolean isRow = fields.size() == header.names().size()
                && IntStream.of(positions)
                        .allMatch(p -> Numeral.parse(fields.get(p)).form() != Numeral.Form.TEXT)
                && usedWidth(fields) > 1;
        if (isRow && !hashSeen && !Numeral.parse(first).equals(Numeral.MISSING)) {
            hashSeen = true;
            warnings.add(here() + ": this line starts with # but is a whole row, so it and its like are read as data;"
                    + " delete them if they are not");
        }
        return !isRow;
    }

    /** Files that were joined end to end have their header again. */
    private boolean repeatsHeader(List<String> fields) {
        return fields.size() == header.names().size()
                && Numeral.strip(fields.get(positions[0]))
                        .equals(Numeral.strip(header.names().get(positions[0])))
                && fields.stream()
                        .map(Numeral::strip)
                        .toList()
                        .equals(header.names().stream().map(Numeral::strip).toList());
    }

    private boolean isUnits(List<String> fields) {
        return fields.stream().noneMatch(field -> Numeral.parse(field).isNumber())
                && IntStream.of(positions)
                        .noneMatch(p ->
                                QUANTITY.matcher(Numeral.strip(fields.get(p))).lookingAt())
                && IntStream.of(positions)
                        .anyMatch(p -> Numeral.parse(fields.get(p)).form() == Numeral.Form.TEXT);
    }

    /** Rows may differ from the header by empty fields at the end, but only if they all do: one alone may be shifted. */
    private void checkWidth(List<String> fields) {
        int named = header.names().size();
        boolean fitsHeader = fields.size() >= usedWidth(header.names()) && usedWidth(fields) <= named;
        if (width == 0 && fitsHeader) {
            width = fields.size();
        }
        if (!fitsHeader || fields.size() != width) {
            boolean commaHint = header.delimiter() == Delimiter.COMMA && fields.size() > named;
            throw new BadInputException(here() + ": this row has " + fields.size()
                    + (fields.size() == 1 ? " field" : " fields") + ", but "
                    + (fields.size() == named
                            ? "the rows above have " + width
                            : "the header on line " + header.line() + " names " + named + " columns")
                    + ", so its values cannot be matched to columns"
                    + (commaHint ? "; name every column, and put a value that holds a comma in quotes" : ""));
        }
    }

    /** A quote that is never closed would take the rows after it for text, and lose them in silence. */
    private void refuseSwallowedRows(List<String> fields) {
        for (String field : fields) {
            if ((field.indexOf('\n') >= 0 || field.indexOf('\r') >= 0)
                    && field.lines().skip(1).anyMatch(this::isWholeRow)) {
                throw new BadInputException(here() + ": a quote opens here and is not closed before the next rows");
            }
        }
    }

    private boolean isWholeRow(String text) {
        List<String> fields = header.delimiter().fieldsAt(text, 0);
        return fields.size() == header.names().size()
                && IntStream.of(positions)
                        .allMatch(p -> Numeral.parse(fields.get(p)).isNumber());
    }

    private void refuseTotals() {
        if (!lastRow.isEmpty()
                && TOTAL.matcher(Numeral.strip(lastRow.get(0))).matches()
                && IntStream.of(positions)
                        .allMatch(p -> Numeral.parse(lastRow.get(p)).isNumber())) {
            throw new BadInputException(file + ", line " + lines[rows - 1]
                    + ": the last row looks like a summary of the others; delete it, or change its label");
        }
    }

    /** The number of fields, less the empty ones at the end. */
    private static int usedWidth(List<String> fields) {
        int used = fields.size();
        while (used > 0 && Numeral.strip(fields.get(used - 1)).isEmpty()) {
            used--;
        }
        return used;
    }

    private String here() {
        return file + ", line " + line;
    }
}
