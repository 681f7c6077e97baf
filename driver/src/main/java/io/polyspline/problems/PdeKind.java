package io.polyspline.problems;

import static io.polyspline.yaml.Json.object;
import static io.polyspline.yaml.Schema.FORMULA;
import static io.polyspline.yaml.Schema.anyOf;
import static io.polyspline.yaml.Schema.closed;
import static io.polyspline.yaml.Schema.oneOrMore;

import io.polyspline.formula.Formula;
import io.polyspline.network.Domain;
import io.polyspline.problem.BoundaryPart;
import io.polyspline.problem.PdeProblem;
import io.polyspline.problem.Problem;
import io.polyspline.ritz.Audit;
import io.polyspline.train.Setting;
import io.polyspline.yaml.Yaml;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An elliptic PDE. */
final class PdeKind extends ProblemKind<PdeProblem> {
    private static final String EXACT = "exact";
    private static final String WHERE = "where";
    private static final String TERM = "In -div(diffusion grad u) + reaction u = source";
    private static final List<String> CONDITIONS =
            Stream.of(BoundaryPart.Kind.values()).map(PdeKind::key).toList();

    /** More entries than this would push the report's figures off the screen. */
    private static final int MOST_PARTS_SHOWN = 20;

    private static final List<Key<PdeProblem>> KEYS = List.of(
            Geometry.<PdeProblem>domainKey().required(),
            formulaKey("diffusion", TERM, PdeProblem.Definition::diffusion).shownAs(inEquation -> List.of()),
            formulaKey("reaction", TERM, PdeProblem.Definition::reaction).shownAs(inEquation -> List.of()),
            formulaKey("source", TERM, PdeProblem.Definition::source).shownAs(PdeKind::equation),
            Key.of("boundary", "The first entry whose 'where' holds applies", boundarySchema(), PdeKind::storedBoundary)
                    .shownAs(PdeKind::shownBoundary),
            formulaKey(
                    EXACT, "The solution; a missing source and boundary follow from it", PdeProblem.Definition::exact),
            Geometry.breaksKey());
    static final Syntax<PdeProblem> SYNTAX =
            Geometry.ofFormulas("pde", "a PDE", List.of("source", "boundary", EXACT), KEYS, PdeKind::read);

    PdeKind(PdeProblem problem) {
        super(problem, SYNTAX);
    }

    private static Key<PdeProblem> formulaKey(
            String name, String help, Function<PdeProblem.Definition, @Nullable Formula> formula) {
        return Key.of(name, help, FORMULA, pde -> text(formula.apply(pde.definition())));
    }

    private static @Nullable String text(@Nullable Formula formula) {
        return formula == null ? null : formula.text();
    }

    private static String key(BoundaryPart.Kind kind) {
        return kind.name().toLowerCase(Locale.ROOT);
    }

    private static Problem read(Definition definition, Geometry geometry) {
        Yaml.Mapping keys = definition.keys();
        List<String> names = geometry.domain().names();
        Formula diffusion = geometry.formulaAt(keys, "diffusion").orElse(Formula.constant(1, names));
        Optional<Yaml> boundary = keys.get("boundary");
        // A stored definition, which alone has 'axes', lists no conditions where they follow from the exact solution.
        if (boundary.isPresent() && boundary.get().items().isEmpty() && !keys.has("axes")) {
            throw boundary.get().mustBe("boundary", "a list of conditions");
        }
        PdeProblem.Definition pde = new PdeProblem.Definition(
                diffusion,
                geometry.formulaAt(keys, "reaction").orElse(Formula.constant(0, names)),
                geometry.formulaAt(keys, "source").orElse(null),
                boundary.map(Yaml::items).orElse(List.of()).stream()
                        .map(entry -> readPart(entry, definition, geometry, diffusion))
                        .toList(),
                geometry.formulaAt(keys, EXACT).orElse(null));
        return definition.blame(() -> PdeProblem.of(geometry.domain(), geometry.breaks(), pde));
    }

    private static BoundaryPart readPart(Yaml written, Definition definition, Geometry geometry, Formula diffusion) {
        Yaml.Mapping entry = written.mapping("a boundary entry", "like {dirichlet: 0} or {neumann: 0, where: x == 1}");
        entry.allowOnly(Stream.concat(CONDITIONS.stream(), Stream.of(WHERE)).toList(), "a boundary entry");
        List<String> given = CONDITIONS.stream().filter(entry::has).toList();
        if (given.size() != 1) {
            throw entry.place().error("a boundary entry needs either '" + String.join("' or '", CONDITIONS) + "'");
        }
        String key = given.get(0);
        BoundaryPart.Kind kind = BoundaryPart.Kind.valueOf(key.toUpperCase(Locale.ROOT));
        Yaml data = entry.require(key, "a boundary entry");
        Formula where = geometry.formulaAt(entry, WHERE).orElse(null);
        if (!data.text(key, "a formula").equals(EXACT)
                || geometry.domain().names().contains(EXACT)) {
            return new BoundaryPart(kind, geometry.formula(data, key), where);
        }
        Formula exact = geometry.formulaAt(definition.keys(), EXACT)
                .orElseThrow(() -> data.place().error(definition.owner() + " has no 'exact' to take this value from"));
        Formula value = switch (kind) {
            case DIRICHLET -> exact;
            case NEUMANN -> data.place().blame("the flux of exact, ", () -> flux(diffusion, exact, geometry.domain()));
        };
        return new BoundaryPart(kind, value, where);
    }

    /** The diffusion times the outward derivative, on whichever face the point lies. */
    private static Formula flux(Formula diffusion, Formula solution, Domain domain) {
        StringBuilder text = new StringBuilder();
        for (int axis = 0; axis < domain.dimension(); axis++) {
            String name = "`" + domain.names().get(axis).replace("`", "``") + "`";
            Formula along = diffusion.times(solution.derivative(axis));
            text.append("if(" + name + " == " + domain.lower(axis) + ", " + along.negate() + ", ");
            text.append("if(" + name + " == " + domain.upper(axis) + ", " + along + ", ");
        }
        return Formula.parse(text + "0" + "))".repeat(domain.dimension()), domain.names());
    }

    private static Map<String, Object> boundarySchema() {
        var entries = CONDITIONS.stream().map(key -> closed(object(key, FORMULA, WHERE, FORMULA), List.of(key)));
        return oneOrMore(anyOf(entries.toArray()));
    }

    private static Object storedBoundary(PdeProblem pde) {
        return pde.definition().boundary().stream()
                .map(part -> object(key(part.kind()), part.value().text(), WHERE, text(part.where())))
                .toList();
    }

    private static List<Line> shownBoundary(PdeProblem pde) {
        return pde.boundary().stream()
                .limit(MOST_PARTS_SHOWN)
                .map(part -> new Line(
                        key(part.kind()),
                        part.value().text() + (part.where() == null ? "" : " where " + text(part.where()))))
                .toList();
    }

    private static List<Line> equation(PdeProblem pde) {
        String diffusion = pde.diffusion().text();
        String reaction = pde.reaction().text();
        boolean isManufactured =
                pde.definition().source() == null && pde.truth().isPresent();
        String text = (diffusion.equals("1") ? "-div(grad u)" : "-div(" + factor(diffusion) + " grad u)")
                + (reaction.equals("0") ? "" : " + " + factor(reaction) + " u")
                + " = "
                + (isManufactured
                        ? "what the exact solution gives"
                        : pde.source().text());
        return List.of(new Line("equation", text));
    }

    private static String factor(String formula) {
        return formula.matches("[\\w.]+") ? formula : "(" + formula + ")";
    }

    @Override
    public String summary() {
        return problem.truth().isPresent() ? "PDE with an exact solution" : "PDE, ranked by its estimated error";
    }

    @Override
    public Wording wording() {
        return new Wording("u", "L2 error", "estimated L2 error", "Solution", "exact solution", true);
    }

    @Override
    public List<Setting<?>> idleSettings() {
        return List.of(Setting.SAMPLES, Setting.TRAIN_ON);
    }

    @Override
    public Baselines baselines(Baselines.Sizes sizes) {
        return Baselines.ofMeshes(problem, sizes);
    }

    @Override
    List<String> audit(Definition definition) {
        List<String> warnings = new ArrayList<>();
        String owner = ": " + definition.owner() + ": ";
        for (int entry : Audit.idleEntries(problem)) {
            warnings.add(
                    definition.require("boundary").items().get(entry).place() + owner + "boundary entry " + (entry + 1)
                            + " seems to apply nowhere on the boundary of " + problem.domain()
                            + "; the first entry whose 'where' holds is the one that applies");
        }
        String misleads = "'exact' does not solve the problem, so errors measured against it will mislead: ";
        Audit.contradiction(problem)
                .ifPresent(reason -> warnings.add(definition.require(EXACT).place() + owner + misleads + reason));
        return warnings;
    }
}
