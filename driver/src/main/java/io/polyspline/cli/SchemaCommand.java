package io.polyspline.cli;

import io.polyspline.sweep.SweepSchema;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(
        name = "schema",
        description = "Print the JSON Schema of sweep files, for an editor to use.",
        footer = {"", "Example:", "  polyspline schema > sweep.schema.json"})
final class SchemaCommand implements Callable<Integer> {
    @Spec
    @SuppressWarnings("NullAway.Init")
    CommandSpec spec;

    @Override
    public Integer call() {
        spec.commandLine().getOut().println(SweepSchema.json());
        return ExitCode.DONE;
    }
}
