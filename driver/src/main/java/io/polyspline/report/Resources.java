package io.polyspline.report;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The queries and page parts that ship in the jar. */
final class Resources {
    private static final Pattern SLOT = Pattern.compile("\\{([a-z]+)}");

    private Resources() {}

    static String text(String name) {
        try (InputStream in = Resources.class.getResourceAsStream(name)) {
            if (in == null) {
                throw new IllegalStateException(name + " is missing from the class path");
            }
            return new String(in.readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Fills each {@code {slot}} in one pass, so that what is filled in is never searched for slots. */
    static String filled(String name, Map<String, String> slots) {
        String template = text(name);
        StringBuilder filled = new StringBuilder();
        int copied = 0;
        for (Matcher slot = SLOT.matcher(template); slot.find(); copied = slot.end()) {
            filled.append(template, copied, slot.start()).append(Objects.requireNonNull(slots.get(slot.group(1))));
        }
        return filled.append(template, copied, template.length()).toString();
    }
}
