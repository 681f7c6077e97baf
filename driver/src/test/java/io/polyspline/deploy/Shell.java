package io.polyspline.deploy;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Runs the project's scripts in a bare environment, with stand-ins for the programs that they call. */
final class Shell {
    static final Path REPOSITORY = Path.of("..").toAbsolutePath().normalize();

    final Map<String, String> environment = new HashMap<>();
    private final Path folder;

    record Result(int status, List<String> out, String err) {}

    Shell(Path folder) {
        this.folder = folder;
        environment.put("PATH", folder.resolve("bin") + ":/usr/bin:/bin");
    }

    /** Puts a script on the PATH. */
    void standIn(String program, String body) throws IOException {
        Path file = write(folder.resolve("bin").resolve(program), "#!/bin/sh\n" + body + "\n");
        Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwxr-xr-x"));
    }

    static Path write(Path file, String text) throws IOException {
        Files.createDirectories(file.getParent());
        return Files.writeString(file, text);
    }

    Result run(Path script, String... arguments) {
        try {
            Path out = Files.createTempFile(folder, "out", "");
            Path err = Files.createTempFile(folder, "err", "");
            ProcessBuilder builder = new ProcessBuilder(script.toString())
                    .directory(folder.toFile())
                    .redirectOutput(out.toFile())
                    .redirectError(err.toFile());
            builder.command().addAll(List.of(arguments));
            builder.environment().clear();
            builder.environment().putAll(environment);
            int status = builder.start().onExit().join().exitValue();
            return new Result(status, Files.readAllLines(out), Files.readString(err));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
