package io.polyspline.sweep;

import io.polyspline.problem.PdeProblem;
import io.polyspline.ritz.Audit;
import java.util.ArrayList;
import java.util.List;

/** Words what the {@link Audit} of a PDE finds, with the places in its file. */
final class PdeAudit {
    private PdeAudit() {}

    static List<String> warnings(PdeProblem pde, Yaml.Mapping definition, String owner) {
        List<String> warnings = new ArrayList<>();
        for (int entry : Audit.idleEntries(pde)) {
            warnings.add(
                    definition.require("boundary", owner).items().get(entry).place() + ": " + owner
                            + ": boundary entry " + (entry + 1) + " seems to apply nowhere on the boundary of "
                            + pde.domain()
                            + "; the first entry whose 'where' holds is the one that applies");
        }
        Audit.contradiction(pde)
                .ifPresent(reason ->
                        warnings.add(definition.require("exact", owner).place() + ": " + owner
                                + ": 'exact' does not solve the problem, so errors measured against it will mislead: "
                                + reason));
        return warnings;
    }
}
