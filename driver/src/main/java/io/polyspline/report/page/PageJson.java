package io.polyspline.report.page;

import io.polyspline.form.Baseline;
import io.polyspline.train.Setting;
import io.polyspline.train.Settings;
import io.polyspline.yaml.Json;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;

/** The page's data as JSON that is safe inside a script element. A record is an object of its components. */
final class PageJson {
    /** Longer formulas and reasons are cut, since nobody reads them on a page and they would use up its budget. */
    private static final int LONGEST_TEXT = 2000;

    private PageJson() {}

    static Json.Raw of(Object value) {
        // JSON has this character only inside strings. Without it, no text can end the element or open a comment.
        return new Json.Raw(Json.compact(value, PageJson::shown).replace("<", "\\u003c"));
    }

    private static Object shown(Object value) {
        if (value instanceof Settings settings) {
            Map<String, Object> fields = Json.object();
            Setting.ALL.forEach(setting -> fields.put(setting.name(), settings.get(setting)));
            // The chapter says it once.
            fields.remove(Setting.PROBLEM.name());
            return fields;
        }
        if (value instanceof String text && text.length() > LONGEST_TEXT) {
            return text.substring(0, LONGEST_TEXT) + "…";
        }
        if (value instanceof Baseline.Method method) {
            return method.label();
        }
        return value instanceof Enum<?> constant ? constant.name() : value;
    }

    /** Numbers for a chart, written with a few digits of their range, so that an offset costs no precision. */
    static Json.Raw rounded(double[] values, int digits) {
        var finite = DoubleStream.of(values).filter(Double::isFinite).summaryStatistics();
        double size = Math.max(-finite.getMin(), finite.getMax());
        // The floors keep each significand within a long, and the step above underflow.
        double range = Math.max(Math.max(finite.getMax() - finite.getMin(), 1e-10 * size), 1e-290);
        int exponent = (int) Math.floor(Math.log10(range)) - digits;
        double step = Math.pow(10, exponent);
        return new Json.Raw(DoubleStream.of(values)
                .mapToObj(value -> Double.isFinite(value) ? shortest(Math.round(value / step), exponent) : "null")
                .collect(Collectors.joining(",", "[", "]")));
    }

    private static String shortest(long significand, int exponent) {
        if (significand == 0 || significand % 10 != 0) {
            return significand + (significand == 0 || exponent == 0 ? "" : "e" + exponent);
        }
        return shortest(significand / 10, exponent + 1);
    }
}
