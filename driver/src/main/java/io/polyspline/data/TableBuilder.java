package io.polyspline.data;

import io.polyspline.BadInputException;
import io.polyspline.Spelling;
import io.polyspline.data.Numeral.Form;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/**
 * Collects a table column by column. A spelling such as {@code 1,234} is settled at the end, by what the other numbers
 * of the file prove, or is refused.
 */
final class TableBuilder {
    private final List<String> names;
    private final IntFunction<String> places;
    private final double[][] columns;
    private final int[] sizes;
    private final Map<Form, Cell> firstOfForm = new EnumMap<>(Form.class);
    /** The cells of each ambiguous form, at row * columns + column. */
    private final Map<Form, BitSet> unsettled =
            new EnumMap<>(Map.of(Form.POINT_OR_THOUSANDS, new BitSet(), Form.COMMA_OR_THOUSANDS, new BitSet()));

    private record Cell(int row, int column, String text) {}

    TableBuilder(List<String> names, IntFunction<String> places) {
        this.names = names;
        this.places = places;
        this.columns = new double[names.size()][64];
        this.sizes = new int[names.size()];
    }

    /** Appends a number, or NaN for a missing one. */
    void add(int column, double value) {
        int row = sizes[column];
        if (Double.isInfinite(value)) {
            throw error(new Cell(row, column, Double.toString(value)), "is not a finite number");
        }
        if (row == Table.MAX_ROWS) {
            throw new BadInputException(places.apply(row) + ": a table may have at most " + Table.MAX_ROWS + " rows");
        }
        if (row == columns[column].length) {
            columns[column] = Arrays.copyOf(columns[column], row + row / 2);
        }
        columns[column][sizes[column]++] = value;
    }

    /** Appends a number that is written as text. */
    void add(int column, String text) {
        Numeral numeral = Numeral.parse(text);
        int row = sizes[column];
        if (numeral.form() == Form.TEXT) {
            throw error(
                    new Cell(row, column, text),
                    "is not a finite number; write a plain number, or leave the cell empty if there is none");
        }
        if (!firstOfForm.containsKey(numeral.form())) {
            firstOfForm.put(numeral.form(), new Cell(row, column, text));
        }
        BitSet cells = unsettled.get(numeral.form());
        if (cells != null) {
            cells.set(row * columns.length + column);
        }
        add(column, numeral.value());
    }

    /**
     * The table.
     *
     * @param pointIsUsual whether 1.234 is a fraction when nothing in the file says otherwise
     */
    Table build(DecimalMark declared, boolean pointIsUsual, List<String> warnings) {
        Optional<Cell> point = first(Form.POINT, Form.POINT_WITH_THOUSANDS);
        Optional<Cell> comma = first(Form.COMMA, Form.COMMA_WITH_THOUSANDS);
        if (declared != DecimalMark.DETECT) {
            Optional<Cell> contrary = declared == DecimalMark.POINT ? comma : point;
            if (contrary.isPresent()) {
                throw error(contrary.get(), "does not have the decimal mark that was declared");
            }
        } else if (point.isPresent() && comma.isPresent()) {
            Cell later = point.get().row > comma.get().row ? point.get() : comma.get();
            Cell earlier = later.equals(point.get()) ? comma.get() : point.get();
            throw error(
                    later,
                    "has another decimal mark than " + Spelling.quote(earlier.text) + " at " + places.apply(earlier.row)
                            + "; use either points or commas throughout");
        }
        boolean pointFile = declared == DecimalMark.POINT || firstOfForm.containsKey(Form.POINT_WITH_THOUSANDS);
        boolean commaFile = declared == DecimalMark.COMMA || firstOfForm.containsKey(Form.COMMA_WITH_THOUSANDS);
        settle(Form.COMMA_OR_THOUSANDS, pointFile, commaFile || comma.isPresent());
        settle(Form.POINT_OR_THOUSANDS, commaFile, pointFile || point.isPresent() || (pointIsUsual && comma.isEmpty()));
        for (int column = 0; column < columns.length; column++) {
            columns[column] = Arrays.copyOf(columns[column], sizes[column]);
        }
        return new Table(columns, places, warnings);
    }

    private void settle(Form form, boolean isThousands, boolean isFraction) {
        Cell first = firstOfForm.get(form);
        if (isThousands) {
            Objects.requireNonNull(unsettled.get(form)).stream().forEach(cell -> {
                double[] column = columns[cell % columns.length];
                column[cell / columns.length] = Math.rint(1000 * column[cell / columns.length]);
            });
        } else if (first != null && !isFraction) {
            String text = Numeral.strip(first.text);
            throw error(
                    first,
                    "is ambiguous: it may be " + text.replaceAll("[.,]", "") + " or the fraction "
                            + text.replace(',', '.') + "; save the file with decimal points and no thousands"
                            + " separators, or declare the mark: 'decimal: point' or 'decimal: comma' in a data problem, --decimal for predict");
        }
    }

    private Optional<Cell> first(Form... forms) {
        return Stream.of(forms).map(firstOfForm::get).filter(Objects::nonNull).min(Comparator.comparingInt(Cell::row));
    }

    private BadInputException error(Cell cell, String cause) {
        return new BadInputException(places.apply(cell.row) + ": " + Spelling.quote(cell.text) + " in column "
                + Spelling.quote(names.get(cell.column)) + " " + cause);
    }
}
