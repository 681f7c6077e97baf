package io.polyspline.data;

import io.polyspline.BadInputException;
import io.polyspline.Spelling;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;

/** Opens an .xlsx workbook within limits of size, and finds the sheet to read. */
final class Workbook {
    private static final long MEGABYTE = 1_000_000;

    /** The packed file is held in memory. A full sheet of a million rows and 20 columns is below this and the next. */
    private static final int MOST_PACKED = 300_000_000;

    private static final long MOST_UNPACKED = 2000 * MEGABYTE;

    /** Sheets pack 5 to 30 times. A small file may pack better, and is harmless. */
    private static final long MOST_RATIO = 100;

    private static final long ALWAYS_UNPACKED = 50 * MEGABYTE;

    private Workbook() {}

    static void read(String file, InputStream in, Request request, Cells cells) throws IOException {
        byte[] packed = in.readNBytes(MOST_PACKED + 1);
        if (packed.length > MOST_PACKED) {
            throw tooLarge(file, "is larger", MOST_PACKED);
        }
        try {
            ReadingOptions options = new ReadingOptions(inspect(file, packed), false);
            try (ReadableWorkbook book = new ReadableWorkbook(new ByteArrayInputStream(packed), options)) {
                String name = request.options().sheet();
                List<Sheet> sheets = book.getSheets().toList();
                Sheet sheet = name == null ? only(file, sheets, book.isDate1904(), request) : named(file, sheets, name);
                new SheetTable(file, sheet, book.isDate1904()).read(request, cells);
            }
        } catch (BadInputException e) {
            throw e;
        } catch (IOException | RuntimeException e) {
            // The library reports damage with plain runtime exceptions.
            throw new BadInputException(
                    file + ": this workbook cannot be read (" + e.getMessage()
                            + "); save it again as an ordinary .xlsx, or save the sheet as CSV",
                    e);
        }
    }

    /** Refuses an archive that is no workbook or unpacks to too much, and says whether it has styles. */
    @SuppressWarnings("deprecation") // Spark 3.5's version of the library has no builder.
    private static boolean inspect(String file, byte[] packed) throws IOException {
        try (ZipFile zip = new ZipFile(new SeekableInMemoryByteChannel(packed))) {
            List<ZipArchiveEntry> entries = Collections.list(zip.getEntries());
            if (entries.stream().noneMatch(entry -> entry.getName().matches("(?i)xl/workbook\\d*\\.xml"))) {
                throw new BadInputException(file
                        + ": this is an archive, but no .xlsx workbook; unpack it, or save the sheet as .xlsx or CSV");
            }
            long limit = Math.min(MOST_UNPACKED, ALWAYS_UNPACKED + MOST_RATIO * packed.length);
            if (entries.stream().mapToDouble(ZipArchiveEntry::getSize).sum() > limit) {
                throw tooLarge(file, "unpacks to more", limit);
            }
            // The library does not hold a part to its stated size.
            for (ZipArchiveEntry entry : entries) {
                try (InputStream part = zip.getInputStream(entry)) {
                    part.skipNBytes(entry.getSize());
                    if (part.read() >= 0) {
                        throw new IOException("a part of it is larger than it says");
                    }
                }
            }
            return entries.stream().anyMatch(entry -> entry.getName().matches("(?i).*styles\\d*\\.xml"));
        }
    }

    private static BadInputException tooLarge(String file, String how, long limit) {
        return new BadInputException(file + ": this workbook " + how + " than the limit of " + limit / MEGABYTE
                + " MB; save the sheet as CSV or Parquet");
    }

    private static Sheet named(String file, List<Sheet> sheets, String name) {
        Optional<Sheet> numbered = name.matches("[1-9]\\d{0,3}")
                ? sheets.stream().skip(Integer.parseInt(name) - 1L).findFirst()
                : Optional.empty();
        return sheets.stream()
                .filter(sheet -> ColumnNames.key(sheet.getName()).equals(ColumnNames.key(name)))
                .findFirst()
                .or(() -> numbered)
                .orElseThrow(() -> new BadInputException(file + ": there is no sheet " + Spelling.quote(name)
                        + Spelling.advice(
                                name, sheets.stream().map(Sheet::getName).toList())));
    }

    /** The one visible sheet that has the wanted columns. */
    private static Sheet only(String file, List<Sheet> sheets, boolean from1904, Request request) throws IOException {
        List<Sheet> visible = sheets.stream()
                .filter(sheet -> sheet.getVisibility() == SheetVisibility.VISIBLE)
                .toList();
        List<Sheet> filled = new ArrayList<>();
        List<Sheet> fitting = new ArrayList<>();
        for (Sheet sheet : visible) {
            List<List<Line>> top = new SheetTable(file, sheet, from1904).top();
            if (!top.isEmpty()) {
                filled.add(sheet);
            }
            if (Header.find(top, request, warning -> {}).isPresent()) {
                fitting.add(sheet);
            }
        }
        List<Sheet> choices = fitting.isEmpty() ? filled : fitting;
        if (choices.size() <= 1) {
            return choices.isEmpty() ? sheets.get(0) : choices.get(0);
        }
        String names = choices.stream()
                .limit(25)
                .map(sheet -> Spelling.quote(sheet.getName()))
                .collect(Collectors.joining(", "));
        throw new BadInputException(file + (fitting.isEmpty() ? ": none" : ": each") + " of the sheets " + names
                + " has the columns "
                + request.names().stream().map(Spelling::quote).collect(Collectors.joining(", "))
                + "; choose one: " + TableOptions.advice("sheet", choices.get(0).getName()));
    }
}
