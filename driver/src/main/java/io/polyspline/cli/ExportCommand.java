package io.polyspline.cli;

import io.polyspline.network.NetworkJson;
import io.polyspline.store.TrialRow;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "export",
        sortOptions = false,
        description = "Print a stored network as JSON, for Java and Python to load.",
        footer = {"", "Example:", "  polyspline export results/quick --problem sine > sine.json"})
final class ExportCommand extends BaseCommand {
    @Mixin
    NetworkOptions options = new NetworkOptions();

    @Override
    public Integer call() throws IOException {
        TrialRow row = options.choose();
        NetworkOptions.describe(row, err());
        Map<String, String> provenance = new HashMap<>(Map.of(
                "trial_id", row.trialId(),
                "problem", row.settings().problem(),
                "settings", row.settings().toString(),
                "version", row.version()));
        provenance.computeIfAbsent("suspect", key -> row.result().suspect());
        out().print(NetworkJson.format(row.result().network(), provenance));
        return delivered();
    }
}
