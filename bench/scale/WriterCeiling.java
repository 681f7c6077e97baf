import io.polyspline.files.Location;
import io.polyspline.store.ResultDirectory;
import io.polyspline.store.ResultWriter;
import io.polyspline.store.RunRecord;
import io.polyspline.store.TrialRow;
import io.polyspline.store.TrialScore;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.stream.Collectors;

/**
 * How fast the driver takes rows when nothing has to train them: it deserializes tasks' results, as Spark does, and
 * stores them on the local disk.
 */
record WriterCeiling(double rowsPerSecond, double bytesPerRow) {
    private static final int ROWS_IN_TASK = 200;

    /** Feeds copies of a run's rows, under new ids, for about so many seconds, after a third as long to warm up. */
    static WriterCeiling of(ResultDirectory source, Path work, double seconds)
            throws IOException, ClassNotFoundException {
        byte[] taskResult = taskResult(source);
        Location target = Location.of(Files.createTempDirectory(work, "writer"));
        RunRecord record = source.runs().get(0).record();
        try (ResultWriter writer = ResultWriter.open(ResultDirectory.at(target), source.problems(), record)) {
            feed(writer, taskResult, "warm", seconds / 3);
            return new WriterCeiling(feed(writer, taskResult, "real", seconds), bytesPerRow(source));
        } finally {
            target.delete();
        }
    }

    /** Returns the rows a second, up to the end of the last flush. */
    private static double feed(ResultWriter writer, byte[] taskResult, String idPrefix, double seconds)
            throws IOException, ClassNotFoundException {
        long rows = 0;
        long start = System.nanoTime();
        do {
            try (ObjectInputStream in = new ObjectInputStream(new ByteArrayInputStream(taskResult))) {
                for (TrialRow row : (TrialRow[]) in.readObject()) {
                    String id = idPrefix + HexFormat.of().toHexDigits(rows++, 12);
                    writer.add(new TrialRow(id, row.settings(), row.result(), row.host(), row.version()));
                }
            }
        } while (System.nanoTime() - start < seconds * 1e9);
        writer.flush();
        return rows * 1e9 / (System.nanoTime() - start);
    }

    private static byte[] taskResult(ResultDirectory source) throws IOException {
        var ids = source.scores().stream().map(TrialScore::trialId).sorted().limit(ROWS_IN_TASK);
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeObject(
                    source.trials(ids.collect(Collectors.toSet())).values().toArray(TrialRow[]::new));
        }
        return bytes.toByteArray();
    }

    /** Taken from the real run, since copies compress better. */
    private static double bytesPerRow(ResultDirectory source) throws IOException {
        long bytes = 0;
        for (Location file : source.trialFiles()) {
            bytes += file.size();
        }
        return (double) bytes / source.scores().size();
    }
}
