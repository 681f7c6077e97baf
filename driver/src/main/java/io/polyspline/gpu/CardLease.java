package io.polyspline.gpu;

import io.polyspline.cuda.Card;
import io.polyspline.cuda.Cards;
import io.polyspline.engine.DeviceException;
import io.polyspline.train.CardProof;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A task's use of a card. A process opens each card once, and trains on none that has not passed {@link CardProof}. */
public final class CardLease implements AutoCloseable {
    /** By address. Its lock guards the counts too. */
    private static final Map<String, Shared> CARDS = new HashMap<>();

    private final Shared shared;
    private final Card card;

    private static final class Shared {
        final String address;
        int leases;
        long leasesSoFar;
        private @Nullable Card card;

        /** Kept, since a card that is wrong now and then would pass in the end. */
        private @Nullable DeviceException refusal;

        Shared(String address) {
            this.address = address;
        }

        synchronized Card proven() {
            if (refusal != null) {
                throw refusal;
            }
            if (card == null) {
                try {
                    Card opened = Cards.ofMachine().open(address);
                    CardProof.require(opened, CardProof.quick());
                    card = opened;
                } catch (DeviceException e) {
                    refusal = e;
                    throw e;
                }
            }
            return card;
        }
    }

    private CardLease(Shared shared, Card card) {
        this.shared = shared;
        this.card = card;
    }

    /** The granted card. Without a grant it is the least busy, and they take turns if cards outnumber tasks. */
    static CardLease take(List<String> granted) {
        List<String> addresses = granted.isEmpty() ? Cards.ofMachine().addresses() : granted;
        Shared chosen;
        synchronized (CARDS) {
            chosen = addresses.stream()
                    .map(address -> CARDS.computeIfAbsent(address, Shared::new))
                    .min(Comparator.<Shared>comparingInt(each -> each.leases).thenComparing(each -> each.leasesSoFar))
                    .orElseThrow();
            chosen.leases++;
            chosen.leasesSoFar++;
        }
        try {
            return new CardLease(chosen, chosen.proven());
        } catch (RuntimeException | Error e) {
            release(chosen);
            throw e;
        }
    }

    /** The card. */
    public Card card() {
        return card;
    }

    /** How many tasks have this card now, this one included. */
    public int sharers() {
        synchronized (CARDS) {
            return shared.leases;
        }
    }

    /** How many tasks of this process have any card now. */
    public static int count() {
        synchronized (CARDS) {
            return CARDS.values().stream().mapToInt(each -> each.leases).sum();
        }
    }

    private static void release(Shared shared) {
        synchronized (CARDS) {
            shared.leases--;
        }
    }

    @Override
    public void close() {
        release(shared);
    }
}
