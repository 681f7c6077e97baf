package io.polyspline.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** What the command line needs to know about the user's terminal. */
final class Terminal {
    private Terminal() {}

    /** Whether standard error is a terminal that can redraw a line. */
    static boolean showsErrors() {
        if (System.getenv().getOrDefault("TERM", "dumb").equals("dumb")) {
            return false;
        }
        try {
            String device = Files.readSymbolicLink(Path.of("/proc/self/fd/2")).toString();
            return device.startsWith("/dev/pts/") || device.startsWith("/dev/tty");
        } catch (IOException notLinux) {
            return hasConsole();
        }
    }

    @SuppressWarnings("SystemConsoleNull") // Console.isTerminal came after Java 17
    private static boolean hasConsole() {
        return System.console() != null;
    }

    /** Users' text without the control characters that a terminal would act on. */
    static String printable(String text) {
        return text.replaceAll("[\\p{Cc}&&[^\\n\\t]]", "?");
    }
}
