package io.polyspline.data;

import io.polyspline.BadInputException;
import io.polyspline.Spelling;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.jspecify.annotations.Nullable;

/** Streams the rows of one sheet. A cell's stored value is read, however it is shown; its format only tells dates. */
final class SheetTable {
    /** The parts of a number format that say nothing of its kind: literal text, colours, conditions and locales. */
    private static final Pattern DECORATION =
            Pattern.compile("(?i)\"[^\"]*\"|[\\\\_*].|\\[(?![hms]+])[^]]*]|general|am/pm|a/p");

    /** The built-in formats that the library does not spell out, which are East Asian and Thai. */
    private static final Pattern TIME_IDS = Pattern.compile("3[23]|7[5689]|80");

    private static final Pattern DATE_IDS = Pattern.compile("2[789]|3[01456]|5[0-8]|7[12347]|81");

    /** 1900's serial numbers count a 29 February that never was, as this day. */
    private static final int FALSE_LEAP_DAY = 60;

    /** Beyond the year 9999. */
    private static final double MOST_DAYS = 3e6;

    private final String place;
    private final Sheet sheet;
    private final boolean from1904;
    private final Map<Integer, Shown> formats = new HashMap<>();

    private final Map<Integer, Cell> firstFormulas = new TreeMap<>();
    private boolean anyComputed;

    private enum Shown {
        NUMBER,
        DATE,
        TIME
    }

    SheetTable(String file, Sheet sheet, boolean from1904) {
        this.place = file + ", sheet " + Spelling.quote(sheet.getName());
        this.sheet = sheet;
        this.from1904 = from1904;
    }

    /** The rows that may hold the header, less the blank ones. */
    List<List<Line>> top() throws IOException {
        List<List<Line>> lines = new ArrayList<>();
        try (Stream<Row> stream = sheet.openStream()) {
            int number = 0;
            for (Iterator<Row> rows = stream.iterator(); rows.hasNext() && number < Line.MOST; ) {
                Row row = rows.next();
                number = numberOf(row, number);
                List<String> fields = fields(row, row.getCellCount());
                if (Line.usedWidth(fields) > 0) {
                    lines.add(List.of(Line.ofCells(number, fields.subList(0, Line.usedWidth(fields)))));
                }
            }
        }
        return lines;
    }

    /** A row need not state its number. */
    private static int numberOf(Row row, int previous) {
        return Math.max(previous + 1, row.getRowNum());
    }

    void read(Request request, Cells cells) throws IOException {
        List<List<Line>> top = top();
        Header header = Header.find(top, request, warning -> cells.warn(place + ": " + warning))
                .orElseThrow(() -> Header.notFound(place, "row", top, request));
        Rows rows = new Rows(place + ", row ", false, header, request.names(), cells);
        int first = header.line().number() + (header.isRow() ? 0 : 1);
        int hidden = 0;
        try (Stream<Row> stream = sheet.openStream()) {
            int number = 0;
            for (Iterator<Row> all = stream.iterator(); all.hasNext(); ) {
                Row row = all.next();
                number = numberOf(row, number);
                List<String> fields = fields(row, header.names().size());
                if (number >= first && !rows.isNoRow(number, fields)) {
                    hidden += row.isHidden() ? 1 : 0;
                    rows.add(number, fields, (column, position) -> add(cells, column, cell(row, position)));
                }
            }
        }
        rows.refuseTotals();
        // Libraries that write workbooks do not compute them. One formula without a value may just give empty text.
        if (!anyComputed) {
            firstFormulas.forEach((column, cell) -> cells.refuse(
                    column,
                    new BadInputException(place + ", cell " + cell.getAddress() + ": this formula has no stored value;"
                            + " open the workbook in a spreadsheet program, and save it")));
        }
        if (hidden > 0) {
            cells.warn(place + ": hidden rows are read like the others, and there are " + hidden);
        }
    }

    private static @Nullable Cell cell(Row row, int position) {
        return row.getOptionalCell(position).orElse(null);
    }

    private List<String> fields(Row row, int width) {
        return IntStream.range(0, width).mapToObj(at -> text(cell(row, at))).toList();
    }

    private static String text(@Nullable Cell cell) {
        return cell == null ? "" : cell.getText();
    }

    private void add(Cells cells, int column, @Nullable Cell cell) {
        if (cell != null && cell.getFormula() != null) {
            anyComputed |= cell.getValue() != null;
            firstFormulas.putIfAbsent(column, cell);
        }
        if (cell != null && cell.getValue() instanceof BigDecimal stored) {
            double number = stored.doubleValue();
            Shown shown = shown(cell);
            if (shown == Shown.NUMBER || Math.abs(number) > MOST_DAYS) {
                cells.add(column, number);
            } else {
                cells.add(column, moment(number, shown));
            }
        } else {
            cells.add(column, text(cell));
        }
    }

    private Shown shown(Cell cell) {
        Integer id = cell.getDataFormatId();
        return id == null ? Shown.NUMBER : formats.computeIfAbsent(id, key -> shown(key, cell.getDataFormatString()));
    }

    private static Shown shown(int id, @Nullable String format) {
        String code = DECORATION
                .matcher(Objects.requireNonNullElse(format, ""))
                .replaceAll("")
                .toLowerCase(Locale.ROOT);
        if (format == null
                ? DATE_IDS.matcher("" + id).matches()
                : code.matches("[^#?]*[yd].*|[^hs#?0\\[]*m[^hs#?0]*")) {
            return Shown.DATE;
        }
        boolean isTime = format == null ? TIME_IDS.matcher("" + id).matches() : code.matches("[^#?0]*[hms].*");
        return isTime ? Shown.TIME : Shown.NUMBER;
    }

    /** Spreadsheets keep times to the millisecond, as fractions of a day. */
    private Moment moment(double serial, Shown shown) {
        long micros = 1000 * Math.round(serial * (Moment.DAY / 1000.0));
        // A time stamp may be shown by its time alone. No duration is as long as the time from 1900 to 1927.
        if (shown == Shown.TIME && serial < 10_000) {
            return Moment.time(micros);
        }
        LocalDate dayZero = from1904
                ? LocalDate.of(1904, 1, 1)
                : LocalDate.of(1899, 12, serial >= 1 && serial < FALSE_LEAP_DAY ? 31 : 30);
        return Moment.since1970(dayZero.toEpochDay(), micros, null);
    }
}
