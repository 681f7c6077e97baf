package io.polyspline.problems;

import io.polyspline.yaml.Schema;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One key of a kind of problem: what the schema says of it, and what is stored and shown for it.
 *
 * @param stored its value in the stored JSON; null to leave it out
 * @param shown its lines in the report
 */
record Key<P>(
        String name,
        boolean isRequired,
        Map<String, Object> schema,
        Function<P, @Nullable Object> stored,
        Function<P, List<ProblemKind.Line>> shown) {

    /** An optional key that is neither stored nor shown. */
    static <P> Key<P> of(String name, String help, Map<String, Object> values) {
        return new Key<>(name, false, Schema.described(help, values), problem -> null, problem -> List.of());
    }

    /** An optional key that is stored and shown as its value, where it has one. */
    static <P> Key<P> of(String name, String help, Map<String, Object> values, Function<P, @Nullable Object> value) {
        return new Key<>(name, false, Schema.described(help, values), value, problem -> {
            Object given = value.apply(problem);
            return given == null ? List.of() : List.of(new ProblemKind.Line(name, given.toString()));
        });
    }

    Key<P> required() {
        return new Key<>(name, true, schema, stored, shown);
    }

    Key<P> shownAs(Function<P, List<ProblemKind.Line>> lines) {
        return new Key<>(name, isRequired, schema, stored, lines);
    }
}
