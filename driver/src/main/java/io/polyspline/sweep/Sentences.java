package io.polyspline.sweep;

import java.util.regex.Pattern;

/** What the trainer says about trials. */
public final class Sentences {
    private static final Pattern NUMBER = Pattern.compile("-?\\d[\\d.,]*([eE][-+]?\\d+)?");

    private Sentences() {}

    /** The same for sentences that say the same of different trials. */
    public static String withoutNumbers(String sentence) {
        return NUMBER.matcher(sentence).replaceAll("#");
    }
}
