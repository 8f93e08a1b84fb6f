package dev.rcu.spring.rollout;

import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.SplittableRandom;

/** A service that gets a request each millisecond and usually takes ten, with the real judge on a simulated clock. */
final class Simulation {

    static final int REQUESTS = 20_000;

    private static final double SHARE = 0.05;
    private static final long MILLISECOND = 1_000_000;
    private static final int SWEEP_EVERY = 20;

    private final SplittableRandom random;
    private final Judge judge = new Judge(() -> this.now, cause -> this.objection = cause);
    private final PriorityQueue<Pending> pending = new PriorityQueue<>(Comparator.comparingLong(Pending::end));
    private long now;
    private String objection;
    private int onCandidate;

    private Simulation(long seed) {
        this.random = new SplittableRandom(seed);
    }

    static Outcome run(long seed, Service service) {
        return new Simulation(seed).run(service);
    }

    private Outcome run(Service service) {
        long salt = random.nextLong();
        for (int index = 0; index < REQUESTS && objection == null; index++) {
            advanceTo(index * MILLISECOND);
            if (index % SWEEP_EVERY == 0) {
                judge.sweep();
            }
            if (objection == null) {
                admit(index, salt, service);
            }
        }
        return new Outcome(objection != null, onCandidate, judge.candidate().failures());
    }

    private void advanceTo(long time) {
        while (objection == null && !pending.isEmpty() && pending.peek().end <= time) {
            Pending next = pending.poll();
            now = next.end;
            next.ticket.end(next.failed);
        }
        now = time;
    }

    private void admit(int index, long salt, Service service) {
        String key = service.client(random);
        long client = key == null ? Evidence.ANYBODY : TrafficSplit.hash(key, salt);
        boolean tried = key == null ? random.nextDouble() < SHARE : Long.remainderUnsigned(client, 100) < 100 * SHARE;
        Request request = new Request(index, tried, tried ? ++onCandidate : 0, key);
        double millis = 10 * Math.exp(0.5 * random.nextGaussian()) * service.slowdown(request);
        pending.add(new Pending(
                now + (long) (millis * MILLISECOND),
                judge.admit(tried, SHARE, client, () -> false),
                random.nextDouble() < service.failureRate(request)));
    }

    interface Service {

        double failureRate(Request request);

        default double slowdown(Request request) {
            return 1;
        }

        default String client(SplittableRandom random) {
            return null;
        }
    }

    /** @param onCandidate how many the candidate has had, with this one */
    record Request(int index, boolean tried, int onCandidate, String client) {}

    record Outcome(boolean rolledBack, int requests, long failures) {}

    private record Pending(long end, Judge.Ticket ticket, boolean failed) {}
}
