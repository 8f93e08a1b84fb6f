package dev.rcu.spring.rollout;

import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicReference;

/**
 * Whether one kind of mishap falls on the candidate more often than its share explains. Lock-free.
 *
 * <h2>Design</h2>
 *
 * Requests are assigned at random. So if the candidate is no worse, each mishap is its own with a probability of at most
 * its share, whatever else is going wrong at the time. For each of a few guesses at how much worse it may be, this keeps
 * the likelihood ratio against "no worse". Under "no worse" their mean is a supermartingale, and by Ville's inequality it
 * ever reaches {@link #CONVINCING} with a probability of at most 1 in that many, however often it is looked at.
 *
 * <p>A long outage of both sides would drive the ratios so near to zero that nothing after it could be heard. So each
 * mishap adds a little to them, in a series whose sum over a million mishaps raises that probability by a quarter.
 *
 * <p>A client that is kept on one side is assigned once, not with each request, and so counts once on each side.
 */
final class Evidence {

    static final double CONVINCING = 300;

    /** In place of a client, for a request that was assigned by itself. */
    static final long ANYBODY = 0;

    private static final double[] TIMES_WORSE = {2, 5, 25, 1000};

    /** Clients that share a bit are heard less, and on both sides alike. */
    private static final int CLIENT_BITS = 1 << 20;

    private final AtomicReference<Ratios> ratios = new AtomicReference<>(Ratios.NONE);
    private final AtomicLongArray heard = new AtomicLongArray(CLIENT_BITS / Long.SIZE);

    /**
     * Notes one mishap, and returns whether the candidate is now shown to be worse.
     *
     * @param share the candidate's, from 0 to 1, when the request was assigned
     */
    boolean add(boolean onCandidate, double share, long client) {
        return isUnheard(client, onCandidate)
                && ratios.updateAndGet(before -> before.after(onCandidate, share))
                                .mean()
                        >= CONVINCING
                && onCandidate;
    }

    private boolean isUnheard(long client, boolean onCandidate) {
        if (client == ANYBODY) {
            return true;
        }
        int bit = (int) (client >>> (onCandidate ? 20 : 40)) & (CLIENT_BITS - 1);
        long mask = 1L << (bit % Long.SIZE);
        return (heard.getAndAccumulate(bit / Long.SIZE, mask, (word, added) -> word | added) & mask) == 0;
    }

    private static final class Ratios {

        static final Ratios NONE = new Ratios(0, new double[] {1, 1, 1, 1});

        private final long mishaps;
        private final double[] byGuess;

        private Ratios(long mishaps, double[] byGuess) {
            this.mishaps = mishaps;
            this.byGuess = byGuess;
        }

        Ratios after(boolean onCandidate, double share) {
            double freshStart = 0.02 / (mishaps + 10);
            double[] next = new double[TIMES_WORSE.length];
            for (int guess = 0; guess < next.length; guess++) {
                double worse = TIMES_WORSE[guess];
                next[guess] = (byGuess[guess] + freshStart) * (onCandidate ? worse : 1) / (worse * share + 1 - share);
            }
            return new Ratios(mishaps + 1, next);
        }

        double mean() {
            double sum = 0;
            for (double ratio : byGuess) {
                sum += ratio;
            }
            return sum / byGuess.length;
        }
    }
}
