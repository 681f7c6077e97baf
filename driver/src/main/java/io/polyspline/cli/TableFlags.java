package io.polyspline.cli;

import io.polyspline.data.DecimalMark;
import io.polyspline.data.TableOptions;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that settle what a table's file leaves open. */
final class TableFlags {
    @Option(
            names = "--decimal",
            paramLabel = "point|comma",
            description = "The decimal mark of FILE, where its numbers leave that open.")
    DecimalMark decimal = DecimalMark.DETECT;

    @Option(names = "--sheet", paramLabel = "NAME", description = "A workbook's sheet, where several have the columns.")
    @Nullable
    String sheet;

    @Option(names = "--no-header", description = "FILE has no header, whatever its first line looks like.")
    boolean noHeader;

    @Mixin
    DateFlags dates = new DateFlags();

    TableOptions options() {
        return dates.options(decimal, sheet, !noHeader);
    }
}
