package io.polyspline.report;

import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.DoubleSummaryStatistics;
import java.util.stream.DoubleStream;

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
        DoubleSummaryStatistics finite =
                DoubleStream.of(values).filter(Double::isFinite).summaryStatistics();
        double size = Math.max(Math.abs(finite.getMin()), Math.abs(finite.getMax()));
        double range = Math.max(Math.max(finite.getMax() - finite.getMin(), 1e-10 * size), 1e-290);
        int exponent = (int) Math.floor(Math.log10(range)) - digits;
        double step = Math.pow(10, exponent);
        out.writeStartArray();
        for (double value : values) {
            if (Double.isFinite(value)) {
                out.writeNumber(BigDecimal.valueOf(Math.round(value / step), -exponent)
                        .stripTrailingZeros()
                        .toString());
            } else {
                out.writeNull();
            }
        }
        out.writeEndArray();
    }
}
