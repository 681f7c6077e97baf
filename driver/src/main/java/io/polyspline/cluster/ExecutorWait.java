package io.polyspline.cluster;

import java.time.Duration;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaSparkContext;

/** Bounds the wait for executors. Spark itself waits for ever, in silence, for one that no worker can give. */
public final class ExecutorWait {
    /** The setting that holds the longest wait. */
    static final String LIMIT = "spark.polyspline.executorWait";

    /** A standalone master answers at once if it has room; other clusters queue requests and start machines. */
    private static final Duration FOR_FIRST_STANDALONE = Duration.ofMinutes(1);

    private static final Duration FOR_OTHERS = Duration.ofMinutes(15);
    private static final Duration SILENCE = Duration.ofSeconds(10);

    private final SparkContext context;
    private final SparkConf conf;
    private final Consumer<String> notices;
    private long lastSeenNanos = System.nanoTime();
    private boolean hasSeenAny;
    private boolean hasTold;

    ExecutorWait(JavaSparkContext context, Consumer<String> notices) {
        this.context = context.sc();
        this.conf = context.getConf();
        this.notices = notices;
    }

    /**
     * Waits until the cluster can run a task, and returns how many it can run at once.
     *
     * @throws ClusterException if no executor comes in time, or Spark stops
     */
    public static int await(JavaSparkContext context, Consumer<String> notices) throws InterruptedException {
        ExecutorWait wait = new ExecutorWait(context, notices);
        int slots = wait.slots();
        while (slots == 0) {
            Thread.sleep(100);
            slots = wait.slots();
        }
        return slots;
    }

    /** How many tasks can run at once now. Throws as {@link #await} does if that has been none for too long. */
    int slots() {
        if (context.isStopped()) {
            throw new ClusterException("Spark stopped: the cluster ended the application, or its executors keep failing"
                    + " to start. The executors' logs say which, and --verbose shows the driver's.");
        }
        int slots =
                context.maxNumConcurrentTasks(context.resourceProfileManager().defaultResourceProfile());
        if (slots > 0) {
            lastSeenNanos = System.nanoTime();
            hasSeenAny = true;
            hasTold = false;
            return slots;
        }
        Duration waited = Duration.ofNanos(System.nanoTime() - lastSeenNanos);
        long limit = limitSeconds();
        if (waited.toSeconds() >= limit) {
            throw new ClusterException("No executor started within " + limit + " s. Each one asks for " + request()
                    + ": check that a worker has that much free. To wait longer on a busy cluster, pass --conf " + LIMIT
                    + "=1h.");
        }
        if (!hasTold && waited.compareTo(SILENCE) > 0) {
            notices.accept("Waiting for an executor with " + request() + ", for up to " + limit + " s.");
            hasTold = true;
        }
        return 0;
    }

    private long limitSeconds() {
        boolean isFirstStandalone = !hasSeenAny && context.master().startsWith("spark://");
        return Durations.setting(conf, LIMIT, isFirstStandalone ? FOR_FIRST_STANDALONE : FOR_OTHERS)
                .toSeconds();
    }

    private String request() {
        String resources = Arrays.stream(conf.getAllWithPrefix("spark.executor.resource."))
                .filter(entry -> entry._1().endsWith(".amount"))
                .map(entry -> ", " + entry._2() + " "
                        + entry._1().replace(".amount", "").replace("gpu", "GPU"))
                .collect(Collectors.joining());
        String cores = conf.contains("spark.executor.cores") ? ", " + conf.get("spark.executor.cores") + " cores" : "";
        return conf.get("spark.executor.memory", "1g") + " of memory" + cores + resources;
    }
}
