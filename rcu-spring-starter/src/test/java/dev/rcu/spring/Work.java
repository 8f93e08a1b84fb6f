package dev.rcu.spring;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Supplier;

/** What a request does: pauses where the test says, and then looks at every kind of protected bean. */
public final class Work implements Supplier<String> {

    public final Queue<String> seen = new ConcurrentLinkedQueue<>();
    public volatile Runnable pause = () -> {};

    private final Shop.Checkout checkout;

    Work(Shop.Checkout checkout) {
        this.checkout = checkout;
    }

    @Override
    public String get() {
        pause.run();
        String description = checkout.describe();
        seen.add(description);
        return description;
    }

    /** Looks once more, at a later stage of the same request. */
    public String again(String before) {
        String now = checkout.describe();
        return now.equals(before) ? now : before + " then " + now;
    }
}
