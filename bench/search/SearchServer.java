import io.polyspline.files.Location;
import io.polyspline.problem.Problem;
import io.polyspline.store.TrialRow;
import io.polyspline.store.TrialScore;
import io.polyspline.sweep.Outcomes;
import io.polyspline.sweep.Sweep;
import io.polyspline.sweep.SweepFile;
import io.polyspline.sweep.Trial;
import io.polyspline.train.Trainer;
import io.polyspline.train.TrialResult;
import io.polyspline.train.TrialSize;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.nio.charset.StandardCharsets;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;

/**
 * Runs sweeps on one thread, without Spark. Each line of input names a sweep file with one problem.
 * The answer is a line of JSON with the trials in the order in which {@code run} would start them.
 *
 * <p>A trial always gives the same network, so each is trained once, and every sweep that has it is charged that time.
 */
public final class SearchServer {
    private record Figures(double seconds, double error, long parameters, TrialScore verdict) {}

    private final Map<String, Figures> trained = new HashMap<>();

    private SearchServer() {}

    public static void main(String[] args) throws IOException {
        SearchServer server = new SearchServer();
        BufferedReader in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        for (String line = in.readLine(); line != null; line = in.readLine()) {
            System.out.println(server.run(SweepFile.read(Location.parse(line), List.of())));
        }
    }

    private String run(Sweep sweep) {
        Problem problem = sweep.problems().values().iterator().next();
        Comparator<Trial> costliestFirst = Comparator.comparingDouble(
                trial -> -TrialSize.of(problem, trial.settings()).estimatedSeconds());
        Outcomes known = new Outcomes();
        StringJoiner json = new StringJoiner(", ", "[", "]");
        for (List<Trial> wave = sweep.nextWave(known, 1); !wave.isEmpty(); wave = sweep.nextWave(known, 1)) {
            for (Trial trial : wave.stream().sorted(costliestFirst).toList()) {
                Figures figures = trained.computeIfAbsent(trial.id(), id -> train(problem, trial));
                known.finished(figures.verdict);
                json.add("[\"%s\", %s, %s, %s]"
                        .formatted(trial.id(), figures.seconds, figures.error, figures.parameters));
            }
        }
        return json.toString();
    }

    /** A trial runs on one thread, whose CPU time is its training time without what other processes took. */
    private static Figures train(Problem problem, Trial trial) {
        ThreadMXBean clock = ManagementFactory.getThreadMXBean();
        long start = clock.getCurrentThreadCpuTime();
        TrialResult result = Trainer.train(problem, trial.settings());
        double seconds = (clock.getCurrentThreadCpuTime() - start) / 1e9;
        TrialScore verdict = TrialScore.of(new TrialRow(trial.id(), trial.settings(), result, "", ""));
        return new Figures(seconds, Objects.requireNonNull(result.error()), result.parameters(), verdict);
    }
}
