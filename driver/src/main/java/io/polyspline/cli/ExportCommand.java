package io.polyspline.cli;

import io.polyspline.network.NetworkJson;
import io.polyspline.store.TrialRow;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(
        name = "export",
        sortOptions = false,
        description = "Print a stored network as JSON, for Java and Python to load.",
        footer = {"", "Example:", "  polyspline export results/quick --problem sine > sine.json"})
final class ExportCommand implements Callable<Integer> {
    @Mixin
    NetworkOptions options = new NetworkOptions();

    @Spec
    @SuppressWarnings("NullAway.Init")
    CommandSpec spec;

    @Override
    public Integer call() throws IOException {
        TrialRow row = options.choose();
        NetworkOptions.describe(row, spec.commandLine().getErr());
        Map<String, String> provenance = Map.of(
                "trial_id", row.trialId(),
                "problem", row.settings().problem(),
                "settings", row.settings().toString(),
                "version", row.version());
        PrintWriter out = spec.commandLine().getOut();
        out.print(NetworkJson.format(row.result().network(), provenance));
        return NetworkOptions.delivered(out);
    }
}
