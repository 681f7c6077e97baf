package io.polyspline.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.polyspline.BadInputException;
import io.polyspline.store.FaultyFileSystem;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LocationTest {
    @ParameterizedTest
    @CsvSource({
        "results/a b, results/a b",
        "run:1, run:1",
        "50%, 50%",
        "file:/tmp/a, /tmp/a",
        "file:///tmp/a%20b, /tmp/a b",
        "file:///tmp/a b, /tmp/a b",
        "file:///tmp/a#1, /tmp/a#1",
        "FILE://localhost/tmp/a, /tmp/a"
    })
    void readsLocalPaths(String text, String path) {
        assertThat(Location.parse(text).localPath()).contains(Path.of(path));
    }

    @Test
    void resolvesFromASweepFile() {
        Location beside = Location.parse("sweep.yaml").parent();

        assertThat(beside.resolve("data/a.csv")).hasToString("data/a.csv");
        assertThat(beside.resolve("/a.csv")).hasToString("/a.csv");
        assertThat(beside.resolve("file:///a.csv")).hasToString("/a.csv");
    }

    @ParameterizedTest
    @CsvSource({"'', empty", "file://host/a, names a host", "nosuch://me:hunter2@place/a, nosuch://me@place/a"})
    void refusesWhatItCannotOpenWithoutShowingAPassword(String text, String cause) {
        assertThatThrownBy(() -> Location.parse(text))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(cause)
                .hasMessageNotContaining("hunter2");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void localAndHadoopFilesBehaveAlike(boolean hadoop, @TempDir Path path) throws IOException {
        Location root = hadoop ? FaultyFileSystem.at(path) : Location.of(path);
        Location staging = root.resolve("staging");
        Location file = root.resolve("a b/[c]*%20.txt");
        assertThat(file.parent().list()).isEmpty();
        assertThatThrownBy(file::open).isInstanceOf(NoSuchFileException.class);

        file.writeAtomically("old".getBytes(UTF_8), staging);
        file.writeAtomically("newer".getBytes(UTF_8), staging);

        assertThat(path.resolve("a b/[c]*%20.txt")).hasContent("newer");
        assertThat(file.parent().list()).containsExactly(file);
        assertThat(staging.list()).isEmpty();
        assertThat(file.size()).isEqualTo(5);
        assertThat(file.isDirectory()).isFalse();
        try (SeekableByteChannel channel = file.openChannel()) {
            ByteBuffer end = ByteBuffer.allocate(2);
            assertThat(channel.position(3).read(end)).isEqualTo(2);
            assertThat(end.array()).asString(UTF_8).isEqualTo("er");
        }
        file.parent().delete();
        assertThat(file.exists()).isFalse();
    }
}
