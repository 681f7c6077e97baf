package io.polyspline.cli;

/** Says when the report of a live run is due again. Times are seconds since the run began. */
final class RefreshSchedule {
    private static final double MOST_SHARE_OF_TIME = 0.02;
    private static final double SHORTEST_PAUSE = 30;
    private static final double PAUSE_PER_AGE = 0.5;
    private static final double LONGEST_PAUSE = 1800;

    /** What a first report takes on a busy machine, and what each trial adds. */
    private static final double FIRST_SECONDS = 2;

    private static final double SECONDS_PER_TRIAL = 4e-5;

    private double spent;
    private double lastEnd;
    private double lastSeconds = FIRST_SECONDS;
    private long lastTrials;

    /**
     * Whether a report on so many trials keeps all reports within their share of the time so far. The first may borrow
     * from half of the time left, which is not known better than that.
     *
     * @param left NaN if it is not known
     */
    boolean isDue(double now, double left, long trials) {
        double pause = Math.min(LONGEST_PAUSE, Math.max(SHORTEST_PAUSE, PAUSE_PER_AGE * lastEnd));
        double expected = lastSeconds + SECONDS_PER_TRIAL * (double) (trials - lastTrials);
        double time = now + (spent == 0 && left > 0 ? left / 2 : 0);
        return trials > lastTrials && now >= lastEnd + pause && spent + expected <= MOST_SHARE_OF_TIME * time;
    }

    void refreshed(double start, double end, long trials) {
        lastSeconds = end - start;
        spent += lastSeconds;
        lastEnd = end;
        lastTrials = trials;
    }
}
