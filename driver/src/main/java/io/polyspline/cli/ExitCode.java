package io.polyspline.cli;

/** What the process tells its caller. */
final class ExitCode {
    /** Everything that was asked for is done. */
    static final int DONE = 0;

    /** Some trial failed, or the command was cut short. */
    static final int FAILED = 1;

    /** The input was bad, and nothing ran. */
    static final int BAD_INPUT = 2;

    private ExitCode() {}
}
