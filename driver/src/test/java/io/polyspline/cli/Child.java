package io.polyspline.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;

/** A process that a test has started, and that ends with the test. */
final class Child implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofMinutes(5);

    private final Process process;
    private final Path out;
    private final Path err;

    private Child(Process process, Path out, Path err) {
        this.process = process;
        this.out = out;
        this.err = err;
    }

    /** Starts a command in a scratch directory. A word that is a collection stands for its elements. */
    static Child start(Path scratch, Map<String, String> environment, Object... words) throws IOException {
        Path out = Files.createTempFile(scratch, "out", ".txt");
        Path err = Files.createTempFile(scratch, "err", ".txt");
        ProcessBuilder builder = new ProcessBuilder(flatten(List.of(words)))
                .directory(scratch.toFile())
                .redirectOutput(out.toFile())
                .redirectError(err.toFile());
        builder.environment().putAll(environment);
        return new Child(builder.start(), out, err);
    }

    /** Starts Java with the tests' class path; the words are its options, main class and arguments. */
    static Child java(Path scratch, Object... words) throws IOException {
        List<String> opens = ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
                .filter(option -> option.startsWith("--add-opens"))
                .toList();
        return start(
                scratch,
                Map.of("SPARK_LOCAL_IP", "127.0.0.1"),
                javaCommand(),
                opens,
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-Djava.io.tmpdir=" + scratch,
                "-cp",
                System.getProperty("java.class.path"),
                List.of(words));
    }

    static Path javaCommand() {
        return Path.of(System.getProperty("java.home"), "bin", "java");
    }

    private static List<String> flatten(Collection<?> words) {
        List<String> flat = new ArrayList<>();
        for (Object word : words) {
            flat.addAll(word instanceof Collection<?> nested ? flatten(nested) : List.of(word.toString()));
        }
        return flat;
    }

    long pid() {
        return process.pid();
    }

    String out() throws IOException {
        return Files.readString(out);
    }

    String err() throws IOException {
        return Files.readString(err);
    }

    /** Waits for something that must happen while the process runs. */
    void await(String what, Callable<Boolean> hasHappened) throws Exception {
        long start = System.nanoTime();
        while (!hasHappened.call()) {
            if (!process.isAlive() || System.nanoTime() - start > PATIENCE.toNanos()) {
                fail("Never saw %s, in%n%s%s", what, out(), err());
            }
            Thread.sleep(20);
        }
    }

    /** Waits for the process to end. */
    Outcome outcome() throws IOException, InterruptedException {
        if (!process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS)) {
            fail("It hangs, after%n%s%s", out(), err());
        }
        return new Outcome(process.exitValue(), out(), err());
    }

    /** Sends a signal, such as INT, to a process. */
    static void signal(String name, long pid) throws IOException, InterruptedException {
        assertThat(new ProcessBuilder("sh", "-c", "kill -" + name + " " + pid)
                        .start()
                        .waitFor())
                .isZero();
    }

    /** As {@code kill -9}. */
    void kill() {
        process.destroyForcibly().onExit().join();
    }

    @Override
    public void close() {
        process.descendants().forEach(ProcessHandle::destroyForcibly);
        kill();
    }
}
