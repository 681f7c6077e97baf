package io.polyspline;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LibraryPageTest {
    @Test
    void theExampleCompilesAndPrintsWhatThePageShows(@TempDir Path directory) throws IOException, InterruptedException {
        String page = Files.readString(Path.of("../docs/library.md"));
        Path source = Files.writeString(directory.resolve("Example.java"), block(page, "java"));
        Path errors = directory.resolve("errors");
        Process example = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Duser.language=en",
                        "-cp",
                        System.getProperty("java.class.path"),
                        source.toString())
                .directory(directory.toFile())
                .redirectError(errors.toFile())
                .start();
        String printed = new String(example.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(example.waitFor()).as(Files.readString(errors)).isZero();
        assertThat(printed).isEqualToNormalizingNewlines(block(page, "text"));
    }

    private static String block(String page, String language) {
        String fence = "```" + language + "\n";
        int start = page.indexOf(fence) + fence.length();
        return page.substring(start, page.indexOf("```", start));
    }
}
