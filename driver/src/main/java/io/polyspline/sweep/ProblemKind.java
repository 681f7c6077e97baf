package io.polyspline.sweep;

import java.util.List;
import java.util.stream.Stream;

/** The kinds of entry under {@code problems}, with the keys that each takes. */
enum ProblemKind {
    FUNCTION("a function problem", "function domain", "breaks"),
    DATA("a data problem", "data inputs output", "validation decimal domain breaks"),
    PDE("a PDE", "domain", "diffusion reaction source boundary exact breaks");

    final String title;
    private final String required;
    private final String optional;

    ProblemKind(String title, String required, String optional) {
        this.title = title;
        this.required = required;
        this.optional = optional;
    }

    List<String> keys() {
        return List.of((required + " " + optional).split(" ", -1));
    }

    List<String> requiredKeys() {
        return List.of(required.split(" ", -1));
    }

    /** The kind of a definition, whose keys are checked on the way. */
    static ProblemKind of(Yaml.Mapping definition, String owner) {
        definition.allowOnly(
                Stream.of(values())
                        .flatMap(kind -> kind.keys().stream())
                        .distinct()
                        .toList(),
                owner);
        ProblemKind kind = definition.has("function") ? FUNCTION : definition.has("data") ? DATA : PDE;
        if (kind == PDE && Stream.of("source", "boundary", "exact").noneMatch(definition::has)) {
            throw definition.place().error(owner + " needs 'function', 'data', or a PDE's 'boundary' or 'exact'");
        }
        definition.entries().forEach((key, entry) -> {
            if (!kind.keys().contains(key)) {
                throw entry.place()
                        .error("'" + key + "' does not belong in " + kind.title + ", whose keys are "
                                + String.join(", ", kind.keys()));
            }
        });
        return kind;
    }
}
