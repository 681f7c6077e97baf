package io.polyspline.sweep;

import io.polyspline.problem.Problem;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import java.util.Optional;

/** The problems that every sweep may name. They are ordinary definitions, kept in a resource. */
public final class BuiltInProblems {
    static final Yaml.Mapping DEFINITIONS = load("built-in-problems.yaml");

    private BuiltInProblems() {}

    /** The built-in problem of this name. A sweep may give the name another meaning: compare digests to tell. */
    public static Optional<Problem> named(String name) {
        return Optional.ofNullable(DEFINITIONS.entries().get(name))
                .map(entry -> ProblemCatalog.ofFormulas(name, entry));
    }

    private static Yaml.Mapping load(String resource) {
        try (InputStream in = Objects.requireNonNull(BuiltInProblems.class.getResourceAsStream(resource), resource)) {
            return (Yaml.Mapping) YamlReader.readFile(new String(in.readAllBytes(), StandardCharsets.UTF_8), resource);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
