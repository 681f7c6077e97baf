package io.polyspline.data;

import io.polyspline.BadInputException;
import io.polyspline.Spelling;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The line that names a text table's columns. Finding the wanted names there confirms the encoding and the delimiter
 * too, so neither is a guess.
 *
 * @param offset where the line starts, in characters
 * @param commented whether the line is a comment, as NumPy writes its headers
 */
record Header(Charset charset, Delimiter delimiter, int line, int offset, boolean commented, List<String> names) {
    /** The header must begin within this many lines. */
    static final int MAX_LINE = 1000;

    private static final Pattern LINE = Pattern.compile("([^\r\n]*+)(?:\r\n?|\n|\\z)");
    private static final Pattern COMMENT_MARK = Pattern.compile("\uFEFF*+ *+(#++ *+)?");

    /** The header with the wanted names, or else the likeliest line, for a message to show what is there. */
    static Header find(String file, byte[] start, List<String> wanted) {
        List<Charset> charsets = Encodings.candidates(start);
        for (Charset charset : charsets) {
            List<Header> matches = matches(new String(start, charset), charset, wanted);
            if (!matches.isEmpty()) {
                // A title may hold the names too, but the header is the plainer line, or the later.
                return matches.stream()
                        .max(Comparator.comparingInt(Header::plainness).thenComparingInt(Header::line))
                        .orElseThrow();
            }
        }
        return likeliest(file, new String(start, charsets.get(0)), charsets.get(0), wanted);
    }

    private int plainness() {
        return (commented ? 0 : 2) + (delimiter == Delimiter.SPACES ? 0 : 1);
    }

    /** The lines with every wanted name, up to the first numbers after one of them. */
    private static List<Header> matches(String text, Charset charset, List<String> wanted) {
        List<Header> matches = new ArrayList<>();
        Matcher lines = LINE.matcher(text);
        for (int line = 1; line <= MAX_LINE && lines.find(); line++) {
            List<Header> readings = readings(text, charset, line, lines);
            readings.stream()
                    .filter(reading -> ColumnNames.countFound(reading.names, wanted) == wanted.size())
                    .findFirst()
                    .ifPresent(matches::add);
            if (!matches.isEmpty() && matches.get(matches.size() - 1).isFollowedBy(readings)) {
                break;
            }
        }
        return matches;
    }

    private boolean isFollowedBy(List<Header> readings) {
        return readings.stream()
                .anyMatch(row -> row.line > line
                        && !row.commented
                        && row.delimiter == delimiter
                        && row.names.size() >= names.size()
                        && row.hasNumber());
    }

    private boolean hasNumber() {
        return names.stream().anyMatch(field -> Numeral.parse(field).isNumber());
    }

    /** The matcher's current line, split in every way. */
    private static List<Header> readings(String text, Charset charset, int line, Matcher lines) {
        List<Header> readings = new ArrayList<>();
        if (Numeral.strip(lines.group(1)).isEmpty()) {
            return readings;
        }
        int offset = lines.start();
        while (text.charAt(offset) == '\uFEFF') {
            offset++;
        }
        Matcher mark = COMMENT_MARK.matcher(text).region(offset, lines.end(1));
        boolean commented = mark.lookingAt() && mark.group(1) != null;
        for (Delimiter delimiter : Delimiter.values()) {
            if (commented && mark.end() < lines.end(1)) {
                readings.add(
                        new Header(charset, delimiter, line, mark.end(), true, delimiter.fieldsAt(text, mark.end())));
            }
            readings.add(new Header(charset, delimiter, line, offset, commented, delimiter.fieldsAt(text, offset)));
        }
        return readings;
    }

    private static Header likeliest(String file, String text, Charset charset, List<String> wanted) {
        if (text.indexOf(0) >= 0) {
            throw new BadInputException(file + ": this is neither a text table nor a Parquet file");
        }
        List<Header> candidates = new ArrayList<>();
        Matcher lines = LINE.matcher(text);
        for (int line = 1; line <= MAX_LINE && lines.find(); line++) {
            List<Header> readings = readings(text, charset, line, lines);
            if (readings.stream().anyMatch(Header::looksLikeData)) {
                break;
            }
            candidates.addAll(readings);
        }
        Comparator<Header> likelihood = Comparator.comparing((Header h) -> h.names.size() > 1 && h.plainness() == 3)
                .thenComparingInt(h -> ColumnNames.countFound(h.names, wanted))
                .thenComparingInt(Header::plainness)
                .thenComparingInt(h -> h.names.size());
        String names = wanted.stream().map(Spelling::quote).collect(Collectors.joining(", "));
        return candidates.stream()
                .filter(header -> !header.names.isEmpty())
                .max(likelihood)
                .orElseThrow(() -> new BadInputException(file
                        + (Numeral.strip(text).isEmpty() ? ": the file is empty" : ", line 1: the file has no header")
                        + "; it needs a line that names the columns " + names + ", and then rows of numbers"));
    }

    private boolean looksLikeData() {
        long numbers =
                names.stream().filter(field -> Numeral.parse(field).isNumber()).count();
        return !commented && numbers > names.size() / 2;
    }
}
