package io.polyspline.data;

import io.polyspline.BadInputException;
import io.polyspline.files.FileErrors;
import io.polyspline.files.Location;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A small text file, decoded.
 *
 * @param text the content, with no byte-order mark and with {@code \n} ending its lines
 * @param unicode false if the file is in some code page, and its lines that are not UTF-8 were read as Windows-1252
 */
public record TextFile(String text, boolean unicode) {
    /**
     * Reads UTF-8, UTF-16 or UTF-32 with or without a byte-order mark, or else Windows-1252.
     *
     * @throws BadInputException if the file cannot be read or has more than {@code maxBytes}
     */
    public static TextFile read(Location file, int maxBytes) {
        byte[] bytes;
        try (InputStream in = file.open()) {
            bytes = in.readNBytes(maxBytes + 1);
        } catch (IOException e) {
            throw new BadInputException("cannot read " + file + ": " + FileErrors.reason(e), e);
        }
        if (bytes.length > maxBytes) {
            throw new BadInputException(file + ": the file is larger than the limit of " + maxBytes + " bytes");
        }
        List<Charset> charsets = Encodings.candidates(bytes);
        String text = (charsets.size() == 1 ? new String(bytes, charsets.get(0)) : byLine(bytes, charsets.get(0)))
                .replace("\uFEFF", "")
                .replaceAll("\r{0,2}\n|\r", "\n")
                .replaceFirst("\u001A\\z", "");
        return new TextFile(text, charsets.size() == 1);
    }

    /** One line pasted in from a code page must not garble the names on the others. */
    private static String byLine(byte[] bytes, Charset codePage) {
        return Stream.of(new String(bytes, StandardCharsets.ISO_8859_1).split("(?<=[\r\n])", -1))
                .map(line -> line.getBytes(StandardCharsets.ISO_8859_1))
                .map(line -> new String(line, Encodings.isUtf8(line) ? StandardCharsets.UTF_8 : codePage))
                .collect(Collectors.joining());
    }
}
