package io.polyspline.report;

import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;

/** Numbers for a chart, written with a few digits of their range, so that an offset costs no precision. */
final class Rounded {
    private final double[] values;
    private final int digits;

    private Rounded(double[] values, int digits) {
        this.values = values;
        this.digits = digits;
    }

    static Rounded of(double[] values, int digits) {
        return new Rounded(values, digits);
    }

    void writeTo(JsonGenerator out) throws IOException {
        int exponent = (int) Math.floor(Math.log10(range())) - digits;
        double step = Math.pow(10, exponent);
        StringBuilder text = new StringBuilder("[");
        for (double value : values) {
            text.append(text.length() > 1 ? "," : "");
            if (Double.isFinite(value)) {
                append(text, Math.round(value / step), exponent);
            } else {
                text.append("null");
            }
        }
        out.writeRawValue(text.append(']').toString());
    }

    private double range() {
        double low = Double.POSITIVE_INFINITY;
        double high = Double.NEGATIVE_INFINITY;
        for (double value : values) {
            if (Double.isFinite(value)) {
                low = Math.min(low, value);
                high = Math.max(high, value);
            }
        }
        return Math.max(Math.max(high - low, 1e-10 * Math.max(-low, high)), 1e-290);
    }

    private static void append(StringBuilder text, long significand, int exponent) {
        long shortened = significand;
        int raised = exponent;
        for (; shortened != 0 && shortened % 10 == 0; shortened /= 10) {
            raised++;
        }
        text.append(shortened);
        if (shortened != 0 && raised != 0) {
            text.append('e').append(raised);
        }
    }
}
