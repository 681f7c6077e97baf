package io.polyspline.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.polyspline.files.Location;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Timer;
import java.util.TimerTask;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;

/**
 * A lock for file systems that have none: a file that its holder writes again and again, and that lapses without that.
 *
 * <p>A run first writes a claim of its own, then looks for others. Of two runs, at least the later thus sees the other,
 * with no need for an exclusive create, which S3 lacks. Ages are differences of the file system's own timestamps, so
 * the hosts' clocks need not agree. A claim's name begins with its length in milliseconds.
 */
final class Lease implements DirectoryLock {
    private static final int RENEWALS_PER_LEASE = 4;

    /** Runs that start together may all withdraw, so each tries again after a random pause. */
    private static final int ATTEMPTS = 3;

    private static final Duration LONGEST_PAUSE = Duration.ofMillis(400);

    private final Layout layout;
    private final Location file;
    private final String holder;
    private final Timer renewals = new Timer("polyspline-lease", true);
    private boolean closed;

    private record Claim(Location file, String holder, Instant expiry) {}

    private Lease(Layout layout, String holder, Duration length) {
        this.layout = layout;
        this.file = layout.leases().resolvePath(length.toMillis() + "-" + UUID.randomUUID());
        this.holder = holder;
    }

    static Lease acquire(Layout layout, String holder, Duration length) throws IOException {
        Lease lease = new Lease(layout, holder, length);
        try {
            lease.claim();
        } catch (IOException | RuntimeException e) {
            lease.close();
            throw e;
        }
        lease.renewEvery(Math.max(1, length.toMillis() / RENEWALS_PER_LEASE));
        return lease;
    }

    static boolean isHeld(Layout layout) throws IOException {
        Instant now = Instant.now();
        return claims(layout).stream().anyMatch(claim -> claim.expiry.isAfter(now));
    }

    private void claim() throws IOException {
        for (int attempt = 1; ; attempt++) {
            write();
            Instant now = file.modified();
            Optional<Claim> rival = liveRival(now);
            if (rival.isEmpty()) {
                return;
            }
            file.delete();
            if (attempt == ATTEMPTS) {
                long seconds = Duration.between(now, rival.get().expiry).toSeconds() + 1;
                throw DirectoryLock.inUse(
                        layout,
                        rival.get().holder,
                        "If that run has died, its lease on the directory ends in " + seconds + " s: try again then.");
            }
            LockSupport.parkNanos(ThreadLocalRandom.current().nextLong(LONGEST_PAUSE.toNanos()));
        }
    }

    /** Removes the lapsed claims on its way, which tells their holders, should they wake, that they have lost. */
    private Optional<Claim> liveRival(Instant now) throws IOException {
        for (Claim claim : claims(layout)) {
            if (!claim.file.equals(file)) {
                if (claim.expiry.isAfter(now)) {
                    return Optional.of(claim);
                }
                claim.file.delete();
            }
        }
        return Optional.empty();
    }

    private static List<Claim> claims(Layout layout) throws IOException {
        List<Claim> claims = new ArrayList<>();
        for (Location file : layout.leases().list()) {
            String name = file.name();
            if (name.matches("[0-9]{1,12}-.*")) {
                try {
                    Instant expiry = file.modified().plusMillis(Long.parseLong(name.substring(0, name.indexOf('-'))));
                    claims.add(new Claim(file, new String(file.readBytes(), UTF_8), expiry));
                } catch (NoSuchFileException withdrawn) {
                    // Its run has ended since the listing.
                }
            }
        }
        return claims;
    }

    private void renewEvery(long milliseconds) {
        TimerTask renewal = new TimerTask() {
            @Override
            public void run() {
                try {
                    confirm();
                } catch (IOException | RuntimeException notNow) {
                    // The next renewal may succeed. If the lease is lost, the next write says so.
                }
            }
        };
        renewals.schedule(renewal, milliseconds, milliseconds);
    }

    @Override
    public synchronized void confirm() throws IOException {
        if (closed || !file.exists()) {
            throw new IOException("this run's lease on the directory ran out, and another run took it over");
        }
        write();
    }

    private void write() throws IOException {
        file.writeAtomically(holder.getBytes(UTF_8), layout.staging());
    }

    @Override
    public synchronized void close() {
        closed = true;
        renewals.cancel();
        try {
            file.delete();
        } catch (IOException lapsesInTime) {
            // See DirectoryLock.close.
        }
    }
}
