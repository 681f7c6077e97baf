package io.polyspline.cluster;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The secrets among Spark settings, known so that they can be kept out of messages. */
public final class Secrets {
    /** Matches the name of a setting whose value is secret. It widens Spark's default {@code spark.redaction.regex}. */
    static final String NAMES =
            "(?i)secret|passw(or)?d|passphrase|token|credential(?!s?[._]provider)|(access|account|api|private|encryption)[._-]?key|[._]sas[._]";

    private static final Pattern NAME = Pattern.compile(NAMES);
    private static final Pattern ASSIGNMENT = Pattern.compile("([\\w.-]+)=(?=(\\S+))");
    private static final Pattern URI_PASSWORD = Pattern.compile("://[^/:@\\s]*:([^@\\s]+)@");
    private static final String MASK = "(redacted)";

    /** Hiding a shorter value, such as "true", would garble messages and protect nothing. */
    private static final int SHORTEST = 6;

    private final List<String> values;

    private Secrets(List<String> values) {
        this.values = values.stream()
                .filter(value -> value.length() >= SHORTEST)
                .sorted(Comparator.comparingInt(String::length).reversed())
                .toList();
    }

    /** The secrets in a command line, and in the settings that spark-submit has passed as system properties. */
    public static Secrets inArguments(List<String> args) {
        List<String> values = new ArrayList<>();
        args.forEach(argument -> collect(argument, values));
        for (Map.Entry<Object, Object> property : Map.copyOf(System.getProperties()).entrySet()) {
            if (property.getKey().toString().startsWith("spark.")) {
                collect(property.getKey() + "=" + property.getValue(), values);
            }
        }
        return new Secrets(values);
    }

    /** Finds {@code name=value} at any depth, as in {@code spark.executor.extraJavaOptions=-Dpassword=...}. */
    private static void collect(String text, List<String> values) {
        for (Matcher assignment = ASSIGNMENT.matcher(text); assignment.find(); ) {
            if (NAME.matcher(assignment.group(1)).find()) {
                values.add(assignment.group(2));
                values.add(text.substring(assignment.end()));
            }
        }
        for (Matcher password = URI_PASSWORD.matcher(text); password.find(); ) {
            values.add(password.group(1));
        }
    }

    /** The text with every secret replaced by a mask. */
    public String hide(String text) {
        String hidden = text;
        for (String value : values) {
            hidden = hidden.replace(value, MASK);
        }
        return hidden;
    }
}
