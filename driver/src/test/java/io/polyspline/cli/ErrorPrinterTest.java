package io.polyspline.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import org.junit.jupiter.api.Test;

class ErrorPrinterTest {
    /** The words of zstd-jni, where /tmp is mounted noexec. */
    @Test
    void aLibraryOfSparksThatCannotLoadGetsItsCauseAndCure() {
        Throwable error = new UnsatisfiedLinkError(
                "/tmp/libzstd.so: /tmp/libzstd.so: failed to map segment from shared object\nUnsupported OS/arch");
        StringWriter printed = new StringWriter();
        new ErrorPrinter(new PrintWriter(printed), List.of()).failure(new IllegalStateException(error));
        assertThat(printed.toString())
                .startsWith("A native library could not be loaded: /tmp/libzstd.so: failed to map segment")
                .contains("noexec", "-Djava.io.tmpdir=FOLDER")
                .hasLineCount(1);
    }
}
