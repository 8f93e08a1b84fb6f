package dev.rcu.spring.reload;

import dev.rcu.spring.source.Fingerprint;
import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import org.jspecify.annotations.Nullable;

/** The changes that have been rolled back, here or elsewhere in the fleet, and so are not to be tried again unasked. */
final class Setbacks {

    private static final int REMEMBERED = 20;

    /** The marks that other instances have sent, the oldest first. */
    private final Deque<String> reported = new ConcurrentLinkedDeque<>();

    /** The one that the sources still hold. */
    private volatile @Nullable Change unmended;

    @Nullable
    Change unmended() {
        return unmended;
    }

    void note(Change change) {
        unmended = change;
    }

    void noteReported(String mark) {
        reported.remove(mark);
        reported.addLast(mark);
        if (reported.size() > REMEMBERED) {
            reported.removeFirst();
        }
    }

    boolean isUnmended(Fingerprint found) {
        Change known = unmended;
        return known != null && known.fingerprint().isSameAs(found);
    }

    boolean isReported(Fingerprint found) {
        return reported.contains(found.mark());
    }

    /** Notes what the sources hold now. */
    void noteReading(Fingerprint found) {
        Change known = unmended;
        if (known != null && !found.includes(known.fingerprint())) {
            unmended = null;
            // Without a version, the same edit may be made again on purpose.
            if (known.fingerprint().version() == null) {
                reported.remove(known.fingerprint().mark());
            }
        }
    }

    /** What the sources held has gone live, so a restart would change nothing. */
    void noteLive(Change change) {
        unmended = null;
        reported.remove(change.fingerprint().mark());
    }
}
