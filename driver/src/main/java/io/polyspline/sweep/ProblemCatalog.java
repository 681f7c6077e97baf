package io.polyspline.sweep;

import io.polyspline.Spelling;
import io.polyspline.files.Location;
import io.polyspline.problem.PdeProblem;
import io.polyspline.problem.Problem;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** The problems that one sweep can name. Every declaration is checked, but data is read only if a grid uses it. */
final class ProblemCatalog {
    private final Place place;
    private final List<String> warnings;
    private final Map<String, Yaml.Entry> entries = new LinkedHashMap<>(BuiltInProblems.DEFINITIONS.entries());
    private final Map<String, Problem> declaredFormulas = new HashMap<>();
    private final Map<String, DataProblemReader> declaredData = new HashMap<>();
    private final Map<String, Problem> used = new LinkedHashMap<>();

    ProblemCatalog(Yaml.Mapping declared, Location directory, List<String> warnings) {
        this.place = declared.place();
        this.warnings = warnings;
        declared.entries().forEach((name, entry) -> {
            SweepFile.checkName(name, entry.place());
            entries.put(name, entry);
            Yaml.Mapping definition = definition(name, entry);
            if (ProblemKind.of(definition, owner(name)) == ProblemKind.DATA) {
                declaredData.put(name, new DataProblemReader(definition, owner(name), directory));
            } else {
                declaredFormulas.put(name, ofFormulas(name, entry));
            }
        });
    }

    static Problem ofFormulas(String name, Yaml.Entry entry) {
        Yaml.Mapping definition = definition(name, entry);
        FormulaProblemReader reader = new FormulaProblemReader(definition, owner(name));
        return definition.has("function") ? reader.function() : reader.pde(entry.place());
    }

    Set<String> names() {
        return entries.keySet();
    }

    /** Checks a grid's mention of a problem, makes the problem ready for {@link #get}, and returns its name. */
    String resolve(Yaml mention) {
        String name = mention.text("problem", "a name");
        Yaml.Entry entry = entries.get(name);
        if (entry == null) {
            throw mention.place().error("unknown problem " + Spelling.quote(name) + Spelling.advice(name, names()));
        }
        used.computeIfAbsent(name, unused -> load(name, entry));
        return name;
    }

    Problem get(String name) {
        return Objects.requireNonNull(used.get(name), name);
    }

    Map<String, Problem> used() {
        return used;
    }

    /** The definitions of the problems in use, built-in ones included. */
    Yaml.Mapping resolved() {
        Map<String, Yaml.Entry> resolved = new LinkedHashMap<>(entries);
        resolved.keySet().retainAll(used.keySet());
        declaredData.forEach((name, reader) ->
                resolved.computeIfPresent(name, (unused, entry) -> new Yaml.Entry(entry.place(), reader.resolved())));
        return new Yaml.Mapping(place, resolved);
    }

    private Problem load(String name, Yaml.Entry entry) {
        DataProblemReader reader = declaredData.get(name);
        Problem declared = reader != null ? reader.load(warnings) : declaredFormulas.get(name);
        if (declared == null) {
            return ofFormulas(name, entry);
        }
        if (BuiltInProblems.named(name)
                .filter(builtIn -> !builtIn.digest().equals(declared.digest()))
                .isPresent()) {
            warnings.add(entry.place() + ": " + owner(name) + " hides the built-in problem of that name");
        }
        if (declared instanceof PdeProblem pde) {
            warnings.addAll(PdeAudit.warnings(pde, definition(name, entry), owner(name)));
        }
        return declared;
    }

    private static Yaml.Mapping definition(String name, Yaml.Entry entry) {
        Yaml.Mapping written = entry.value().mapping(owner(name), "a definition with keys such as function and domain");
        return new Yaml.Mapping(entry.place(), written.entries());
    }

    private static String owner(String name) {
        return "problem " + Spelling.quote(name);
    }
}
