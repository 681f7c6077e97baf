package io.polyspline.data;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Stream;

/** Tells a text's encoding from its first bytes. */
final class Encodings {
    private static final int SAMPLE = 4096;
    private static final String CODE_PAGES = "windows-1252 UTF-8 windows-1250 windows-1251 windows-1253 windows-1254 "
            + "windows-1255 windows-1256 windows-1257 x-windows-874 windows-31j GBK x-windows-949 Big5 x-MacRoman IBM850";

    private Encodings() {}

    /** One charset if the text is Unicode. Otherwise the code pages that it could be in, the commonest first. */
    static List<Charset> candidates(byte[] start) {
        if (startsWith(start, 0xFF, 0xFE, 0, 0)) {
            return List.of(Charset.forName("UTF-32LE"));
        }
        if (startsWith(start, 0, 0, 0xFE, 0xFF)) {
            return List.of(Charset.forName("UTF-32BE"));
        }
        if (startsWith(start, 0xFF, 0xFE) || (zeroEveryOther(start, 1) && !zeroEveryOther(start, 0))) {
            return List.of(StandardCharsets.UTF_16LE);
        }
        if (startsWith(start, 0xFE, 0xFF) || (zeroEveryOther(start, 0) && !zeroEveryOther(start, 1))) {
            return List.of(StandardCharsets.UTF_16BE);
        }
        if (startsWith(start, 0xEF, 0xBB, 0xBF) || isUtf8(start)) {
            return List.of(StandardCharsets.UTF_8);
        }
        return Stream.of(CODE_PAGES.split(" ", -1))
                .filter(Charset::isSupported)
                .map(Charset::forName)
                .toList();
    }

    private static boolean startsWith(byte[] bytes, int... prefix) {
        for (int i = 0; i < prefix.length; i++) {
            if (i >= bytes.length || Byte.toUnsignedInt(bytes[i]) != prefix[i]) {
                return false;
            }
        }
        return true;
    }

    /** UTF-16 with no byte-order mark: digits, separators and line ends each have a zero byte. */
    private static boolean zeroEveryOther(byte[] bytes, int parity) {
        int length = Math.min(bytes.length, SAMPLE);
        int zeros = 0;
        for (int i = parity; i < length; i += 2) {
            zeros += bytes[i] == 0 ? 1 : 0;
        }
        return zeros > length / 8;
    }

    static boolean isUtf8(byte[] start) {
        return !StandardCharsets.UTF_8
                .newDecoder()
                .decode(ByteBuffer.wrap(start), CharBuffer.allocate(start.length), false)
                .isError();
    }
}
