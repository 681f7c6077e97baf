package io.polyspline.deploy;

import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;
import static org.assertj.core.api.Assertions.assertThat;

import io.polyspline.deploy.Shell.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The launcher, with a java that prints its arguments and an mvn that counts its calls. */
@Timeout(60)
class LauncherTest {
    private static final String BUILD =
            "echo noise; echo \"$*\" >>builds; mkdir -p driver/target/lib/job; touch driver/target/lib/polyspline-driver.jar";

    @TempDir
    Path folder;

    private Shell shell;
    private Path checkout;
    private Path launcher;
    private Path mainJar;

    @BeforeEach
    void makeCheckout() throws IOException {
        shell = new Shell(folder);
        shell.standIn("java", "printf '%s\\n' \"$@\"; exit \"${STATUS:-0}\"");
        shell.standIn("mvn", BUILD);
        checkout = folder.toRealPath().resolve("a checkout");
        for (String file :
                List.of("pom.xml", "worker/pom.xml", "driver/pom.xml", "worker/src/main/A", "driver/src/main/B")) {
            Shell.write(checkout.resolve(file), "");
        }
        launcher = Files.copy(Shell.REPOSITORY.resolve("polyspline"), checkout.resolve("polyspline"), COPY_ATTRIBUTES);
        mainJar = checkout.resolve("driver/target/lib/polyspline-driver.jar");
    }

    private List<String> builds() throws IOException {
        return Files.readAllLines(checkout.resolve("builds"));
    }

    /** Dates everything back, so that the next change is later than the build on any file system. */
    private void age() throws IOException {
        FileTime past = FileTime.from(Instant.parse("2020-01-01T00:00:00Z"));
        try (var files = Files.walk(checkout)) {
            for (Path file : files.toList()) {
                Files.setLastModifiedTime(file, past);
            }
        }
    }

    @Test
    void argumentsAndExitCodePassUnchangedThroughLinks() throws IOException {
        Files.createSymbolicLink(folder.resolve("first"), Path.of("a checkout/polyspline"));
        Path link = Files.createSymbolicLink(folder.resolve("bin/second"), folder.resolve("first"));
        shell.environment.put("STATUS", "2");
        Result result = shell.run(link, "run", "a b", "", "*", "$HOME");
        assertThat(result.status()).isEqualTo(2);
        assertThat(result.out())
                .endsWith("io.polyspline.cli.Main", "run", "a b", "", "*", "$HOME")
                .anyMatch(argument -> argument.startsWith(mainJar + ":"))
                .doesNotContain("noise");
    }

    @Test
    void buildsOnlyWhenASourceWasChangedOrDeleted() throws IOException {
        shell.run(launcher);
        age();
        assertThat(shell.run(launcher).err()).isEmpty();
        assertThat(builds()).hasSize(1);
        Shell.write(checkout.resolve("worker/src/main/A"), "changed");
        shell.run(launcher);
        assertThat(builds()).hasSize(2);
        age();
        Files.delete(checkout.resolve("driver/src/main/B"));
        shell.run(launcher);
        assertThat(builds()).hasSize(3).noneMatch(build -> build.contains("-Pcuda"));
    }

    @Test
    void aCudaBuildStaysOne() throws IOException {
        Shell.write(checkout.resolve("driver/target/lib/job/nd4j-cuda-11.6.jar"), "");
        shell.run(launcher);
        assertThat(builds()).singleElement().asString().contains("-Pcuda");
    }

    @Test
    void launchersThatStartTogetherBuildOnce() throws IOException {
        shell.standIn("mvn", "sleep 0.5; " + BUILD);
        var other = CompletableFuture.supplyAsync(() -> shell.run(launcher));
        assertThat(List.of(shell.run(launcher), other.join())).allMatch(result -> result.status() == 0);
        assertThat(builds()).hasSize(1);
    }

    @Test
    void aKilledBuildsLockIsTakenOver() throws IOException {
        Files.createDirectories(checkout.resolve("driver/target"));
        Files.createSymbolicLink(checkout.resolve("driver/target/launcher.lock"), Path.of("999999999"));
        assertThat(shell.run(launcher).status()).isZero();
    }

    @Test
    void aFailedBuildShowsItsErrorsAndRunsNothing() throws IOException {
        shell.standIn("mvn", "echo '[INFO] noise'; echo '[ERROR] A.java: broken'; exit 1");
        Result result = shell.run(launcher);
        assertThat(result.status()).isEqualTo(1);
        assertThat(result.out()).isEmpty();
        assertThat(result.err()).contains("A.java: broken", "launcher.log").doesNotContain("noise");
    }

    @Test
    void anOldJavaIsNamed() throws IOException {
        Shell.write(folder.resolve("release"), "JAVA_VERSION=\"11.0.2\"\n");
        assertThat(shell.run(launcher).err()).contains("older than Java 17");
    }

    @Test
    void theUsersOptionsWin() {
        shell.environment.put("POLYSPLINE_JAVA_OPTS", "-Xmx3g -XX:+UseG1GC");
        assertThat(shell.run(launcher, "run").out())
                .contains("-Xmx3g")
                .filteredOn(argument -> argument.matches("-XX:\\+Use.*GC"))
                .containsExactly("-XX:+UseG1GC");
    }

    @Test
    void aRunThatEndsWhileAnArchiveIsWrittenStillAddsItsClasses() throws IOException, InterruptedException {
        Path cache = folder.resolve("cache");
        shell.environment.put("POLYSPLINE_CACHE", cache.toString());
        shell.standIn("java", """
                for argument; do
                  case $argument in
                    -XX:DumpLoadedClassList=*) seq "$FIRST" "$((FIRST + 999))" >"${argument#*=}" ;;
                    -XX:SharedArchiveFile=*.dump) sleep 2 && : >"${argument#*=}" ;;
                  esac
                done""");
        for (String first : List.of("1", "1001")) {
            shell.environment.put("FIRST", first);
            shell.run(launcher, "run");
        }
        while (!filesIn(cache, ".loaded").isEmpty()) {
            Thread.sleep(100);
        }
        assertThat(Files.readAllLines(filesIn(cache, ".classes").get(0))).hasSize(2000);
    }

    private static List<Path> filesIn(Path directory, String ending) throws IOException {
        try (var files = Files.list(directory)) {
            return files.filter(file -> file.toString().endsWith(ending)).toList();
        }
    }

    @Test
    void aProfilerOrAgentRunsWithoutTheCache() {
        shell.environment.put("POLYSPLINE_CACHE", folder.resolve("cache").toString());
        for (String option : List.of("-XX:StartFlightRecording", "-javaagent:a.jar", "-agentpath:a.so")) {
            shell.environment.put("JAVA_TOOL_OPTIONS", option);
            assertThat(shell.run(launcher, "run").out()).isNotEmpty().noneMatch(word -> word.contains("ClassList"));
        }
    }

    @Test
    void aCacheThatCannotBeWrittenIsDoneWithout() {
        shell.environment.put(
                "POLYSPLINE_CACHE", launcher.resolve("below a file").toString());
        Result result = shell.run(launcher, "plan");
        assertThat(result.status()).isZero();
        assertThat(result.out()).noneMatch(argument -> argument.contains("ClassList"));
    }
}
