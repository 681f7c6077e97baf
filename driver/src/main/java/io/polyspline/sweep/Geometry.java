package io.polyspline.sweep;

import io.polyspline.Spelling;
import io.polyspline.formula.Formula;
import io.polyspline.network.Domain;
import io.polyspline.problem.Breaks;
import java.util.List;

/** Reads a problem's {@code domain} and {@code breaks}, whose numbers may be formulas such as {@code 2*pi}. */
final class Geometry {
    private Geometry() {}

    static Yaml.Mapping ranges(Yaml domain) {
        return domain.mapping("domain", "each variable with its range, such as {x: [0, 1]}");
    }

    /** The domain with its axes in the given order. */
    static Domain domain(Yaml.Mapping ranges, List<String> names) {
        double[] lower = new double[names.size()];
        double[] upper = new double[names.size()];
        for (int axis = 0; axis < lower.length; axis++) {
            String subject = "the range of " + Spelling.quote(names.get(axis));
            Yaml range = ranges.require(names.get(axis), "domain");
            if (names.get(axis).isBlank()) {
                throw range.place().error("a variable needs a name");
            }
            if (range.items().size() != 2) {
                throw range.mustBe(subject, "two numbers, such as [0, 1]");
            }
            lower[axis] = constant(range.items().get(0), subject);
            upper[axis] = constant(range.items().get(1), subject);
            int checked = axis;
            range.place().blame("", () -> Domain.interval(names.get(checked), lower[checked], upper[checked]));
        }
        return ranges.place().blame("", () -> Domain.of(names, lower, upper));
    }

    static Breaks breaks(Yaml.Mapping definition, Domain domain) {
        if (!definition.has("breaks")) {
            return Breaks.none(domain);
        }
        Yaml.Mapping breaks = definition
                .require("breaks", "a problem")
                .mapping("breaks", "variables with lists of places, such as {x: [0.5]}");
        breaks.allowOnly(domain.names(), "breaks");
        double[][] places = domain.names().stream()
                .map(name -> breaks.get(name).map(Yaml::items).orElse(List.of()).stream()
                        .mapToDouble(place -> constant(place, "a break"))
                        .toArray())
                .toArray(double[][]::new);
        return breaks.place().blame("", () -> Breaks.of(domain, places));
    }

    private static double constant(Yaml written, String subject) {
        String text = written.text(subject, "a number");
        double value = written.place()
                .blame(subject + ", ", () -> Formula.parse(text, List.of()))
                .evaluate(new double[0]);
        if (!Double.isFinite(value)) {
            throw written.mustBe(subject, "finite");
        }
        return value;
    }
}
