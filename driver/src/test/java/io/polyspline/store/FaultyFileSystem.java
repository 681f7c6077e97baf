package io.polyspline.store;

import io.polyspline.files.Location;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.util.Map;
import java.util.concurrent.Semaphore;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.DelegateToFileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.fs.permission.FsPermission;

/** A local directory behind Hadoop's interface, as {@code faulty:///path}, whose disk can be made to fill up, or to hang. */
public final class FaultyFileSystem extends RawLocalFileSystem {
    /** With this system property, the write that would replace a checkpoint stops halfway for ever. */
    public static final String HANGS = "faulty.hangs";

    private static final String SCHEME = "faulty";
    private static final URI ROOT = URI.create(SCHEME + ":///");

    private static volatile long largestFile = Long.MAX_VALUE;

    /** Lasts until it is closed. */
    record Fault(String message) implements AutoCloseable {
        @Override
        public void close() {
            largestFile = Long.MAX_VALUE;
        }
    }

    private static final Fault FULL = new Fault("No space left on device");

    /** Gives the file system the rename that replaces its target, which HDFS has. */
    public static final class WithContext extends DelegateToFileSystem {
        public WithContext(URI uri, Configuration configuration) throws IOException, URISyntaxException {
            super(uri, new FaultyFileSystem(), configuration, SCHEME, false);
        }

        @Override
        public void renameInternal(Path source, Path target, boolean overwrite) throws IOException {
            if (!fsImpl.rename(source, target)) {
                throw new IOException("cannot rename " + source);
            }
        }
    }

    public static Map<String, String> sparkSettings() {
        return Map.of(
                "spark.hadoop.fs.faulty.impl", FaultyFileSystem.class.getName(),
                "spark.hadoop.fs.AbstractFileSystem.faulty.impl", WithContext.class.getName());
    }

    public static Location at(java.nio.file.Path directory) {
        Location.useSparkSettings(sparkSettings());
        try {
            return Location.parse(SCHEME + "://" + directory);
        } finally {
            Location.useSparkSettings(Map.of());
        }
    }

    static Fault fullAfter(long bytes) {
        largestFile = bytes;
        return FULL;
    }

    @Override
    public URI getUri() {
        return ROOT;
    }

    @Override
    public void setPermission(Path path, FsPermission permission) {
        // Without Hadoop's native library, this would start a process for each file.
    }

    @Override
    protected OutputStream createOutputStreamWithMode(Path path, boolean append, FsPermission permission)
            throws IOException {
        boolean hangs = Boolean.getBoolean(HANGS) && globStatus(new Path(path.getParent(), "*.checkpoint")).length > 0;
        return new FilterOutputStream(super.createOutputStreamWithMode(path, append, permission)) {
            private long written;

            @Override
            public void write(int value) throws IOException {
                write(new byte[] {(byte) value}, 0, 1);
            }

            @Override
            public void write(byte[] bytes, int offset, int length) throws IOException {
                if (hangs) {
                    out.write(bytes, offset, length / 2);
                    Files.createFile(pathToFile(path.suffix(".hung.partial")).toPath());
                    new Semaphore(0).acquireUninterruptibly();
                }
                int room = (int) Math.min(length, largestFile - written);
                out.write(bytes, offset, room);
                written += room;
                if (room < length) {
                    throw new IOException(FULL.message());
                }
            }
        };
    }
}
