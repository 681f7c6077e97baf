package io.polyspline.data;

import io.polyspline.BadInputException;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Tells the rows of a text table or a sheet from the other lines below its header, and remembers where each is. */
final class Rows {
    private static final Pattern TOTAL = Pattern.compile("(?i)(grand |sub)?totals?:?|sum:?|mean:?|average:?");

    /** The start of a value with text around it, such as -5 kg or $12, but not of the unit 1/s. */
    private static final Pattern QUANTITY = Pattern.compile("(?!1/\\p{L})[-+<>~\\p{Sc}. ]*\\d");

    private final String place;
    private final List<String> names;
    private final boolean hasHeader;
    private final Cells cells;
    private final int[] wanted;
    private final int[] chosen;
    private int[] lines = new int[64];
    private int rows;
    private boolean unitsSeen;
    private boolean hashSeen;
    private List<String> lastRow = List.of();

    /** Takes one field of a row. */
    interface FieldReader {
        void read(int column, int position);
    }

    /** Messages begin with {@code place}, such as "a.csv, line ", and a number. Text also has its rows counted. */
    Rows(String place, boolean counted, Header header, List<String> wantedNames, Cells cells) {
        this.place = place;
        this.names = header.names();
        this.cells = cells;
        this.hasHeader = !header.isRow();
        this.wanted =
                ColumnNames.locate(names, wantedNames, place + header.line().number());
        this.chosen =
                cells.choose(names, wanted, row -> place + lines[row] + (counted ? " (row " + (row + 1) + ")" : ""));
    }

    /** Whether the line is blank, a comment, or the header again, as in files that were joined end to end. */
    boolean isNoRow(int line, List<String> fields) {
        return Line.usedWidth(fields) == 0 || isComment(line, fields) || (hasHeader && repeatsHeader(fields));
    }

    /** Passes on the chosen fields of a row, unless it holds the columns' units. */
    void add(int line, List<String> fields, FieldReader reader) {
        if (rows == 0 && hasHeader && !unitsSeen && isUnits(fields)) {
            unitsSeen = true;
            cells.warn(place + line + ": read as units, and left out");
            return;
        }
        if (rows == lines.length) {
            lines = Arrays.copyOf(lines, rows + rows / 2);
        }
        lines[rows++] = line;
        lastRow = fields;
        for (int column = 0; column < chosen.length; column++) {
            reader.read(column, chosen[column]);
        }
    }

    /** A line that starts with # is a comment, unless it is a whole row that starts with #N/A or a label such as #12. */
    private boolean isComment(int line, List<String> fields) {
        String first = Numeral.strip(fields.get(0));
        if (!first.startsWith("#")) {
            return false;
        }
        boolean isRow = fields.size() == names.size()
                && IntStream.of(wanted).noneMatch(p -> Line.isText(fields.get(p)))
                && Line.usedWidth(fields) > 1;
        if (isRow && !hashSeen && !Numeral.parse(first).equals(Numeral.MISSING)) {
            hashSeen = true;
            cells.warn(place + line + ": this line starts with # but is a whole row, so it and its like are read as"
                    + " data; delete them if they are not");
        }
        return !isRow;
    }

    private boolean repeatsHeader(List<String> fields) {
        return fields.size() == names.size()
                && Numeral.strip(fields.get(wanted[0])).equals(Numeral.strip(names.get(wanted[0])))
                && fields.stream()
                        .map(Numeral::strip)
                        .toList()
                        .equals(names.stream().map(Numeral::strip).toList());
    }

    private boolean isUnits(List<String> fields) {
        return fields.stream().noneMatch(field -> Numeral.parse(field).isNumber())
                && IntStream.of(wanted)
                        .mapToObj(fields::get)
                        .noneMatch(
                                field -> QUANTITY.matcher(Numeral.strip(field)).lookingAt() || Line.isValue(field))
                && IntStream.of(wanted).anyMatch(p -> Line.isText(fields.get(p)));
    }

    /** Whether the fields are as many as the columns, with a value in each wanted one. */
    boolean isWhole(List<String> fields) {
        return fields.size() == names.size() && hasValues(fields);
    }

    private boolean hasValues(List<String> fields) {
        return IntStream.of(wanted).allMatch(p -> Line.isValue(fields.get(p)));
    }

    /** Call it after the last row. */
    void refuseTotals() {
        // The label is in the first column that has a name, wherever on a sheet the table starts.
        int label = IntStream.range(0, lastRow.size())
                .filter(p -> !lastRow.get(p).isEmpty()
                        || (p < names.size() && !names.get(p).isEmpty()))
                .findFirst()
                .orElse(-1);
        if (label >= 0 && TOTAL.matcher(Numeral.strip(lastRow.get(label))).matches() && hasValues(lastRow)) {
            throw new BadInputException(place + lines[rows - 1]
                    + ": the last row looks like a summary of the others; delete it, or change its label");
        }
    }
}
