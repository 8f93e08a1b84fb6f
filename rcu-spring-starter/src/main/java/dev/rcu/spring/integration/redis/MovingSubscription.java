package dev.rcu.spring.integration.redis;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.data.redis.connection.ReactiveSubscription;
import org.springframework.data.redis.connection.SubscriptionListener;
import org.springframework.data.redis.util.ByteUtils;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;

/** A reactive subscription that outlasts connections. Each connection is a leg, and one begins before the last ends. */
final class MovingSubscription implements ReactiveSubscription {

    private static final Duration PATIENCE = Duration.ofSeconds(30);

    private final SubscriptionListener listener;
    private final Consumer<MovingSubscription> onEnd;

    /** Written before {@link #current} is read, while a move does the reverse: one of the two sees the other. */
    private final Set<ByteBuffer> channels = ConcurrentHashMap.newKeySet();

    private final Set<ByteBuffer> patterns = ConcurrentHashMap.newKeySet();
    private final Sinks.Many<Leg> legs = Sinks.unsafe().many().replay().latest();
    private final Sinks.Empty<Void> ended = Sinks.empty();
    private final AtomicLong serials = new AtomicLong();
    private volatile @Nullable Leg current;
    private volatile boolean over;

    private MovingSubscription(SubscriptionListener listener, Consumer<MovingSubscription> onEnd) {
        this.listener = listener;
        this.onEnd = onEnd;
    }

    static Mono<MovingSubscription> on(
            ReactiveLoan loan, SubscriptionListener listener, Consumer<MovingSubscription> onEnd) {
        return Mono.defer(() -> {
            MovingSubscription moving = new MovingSubscription(listener, onEnd);
            return moving.open(loan, false).map(first -> {
                moving.take(first);
                loan.admit(moving);
                return moving;
            });
        });
    }

    private Mono<Leg> open(ReactiveLoan loan, boolean owned) {
        Notices notices = new Notices();
        return loan.subscription(notices)
                .map(subscription -> new Leg(serials.incrementAndGet(), loan, owned, subscription, notices));
    }

    /** One thread at a time, since only the loan that has admitted it moves it. */
    private void take(Leg leg) {
        legs.tryEmitNext(leg).orThrow();
        current = leg;
    }

    private Leg current() {
        return requireNonNull(current);
    }

    /** Returns what ends the old leg. */
    Runnable moveTo(ReactiveLoan fresh) {
        Leg old = current();
        Leg next = requireNonNull(open(fresh, true)
                .onErrorResume(failure -> fresh.close().then(Mono.error(failure)))
                .block());
        take(next);
        try {
            catchUp(next);
        } catch (RuntimeException refused) {
            take(old);
            next.leave();
            if (over) {
                old.leave();
            } else {
                catchUp(old);
            }
            throw refused;
        }
        old.notices.retired = true;
        old.loan.dismiss(this);
        fresh.admit(this);
        if (over) {
            fresh.dismiss(this);
            next.leave();
        }
        return () -> {
            try {
                // The server's answers come after the messages that are on the wire.
                old.subscription.cancel().block(PATIENCE);
            } finally {
                old.leave();
            }
        };
    }

    private void catchUp(Leg leg) {
        ReactiveSubscription there = leg.subscription;
        each(channels, there.getChannels(), there::subscribe);
        each(patterns, there.getPatterns(), there::pSubscribe);
        each(there.getChannels(), channels, there::unsubscribe);
        each(there.getPatterns(), patterns, there::pUnsubscribe);
    }

    private static void each(Set<ByteBuffer> all, Set<ByteBuffer> except, Function<ByteBuffer[], Mono<Void>> command) {
        ByteBuffer[] targets = all.stream()
                .filter(target -> !except.contains(target))
                .map(ByteBuffer::duplicate)
                .toArray(ByteBuffer[]::new);
        if (targets.length > 0) {
            command.apply(targets).block(PATIENCE);
        }
    }

    Topics topics() {
        ReactiveSubscription agreed = current().subscription;
        return new Topics(
                agreed.getChannels().stream().map(ByteUtils::getBytes).toList(),
                agreed.getPatterns().stream().map(ByteUtils::getBytes).toList());
    }

    @Override
    public Flux<Message<ByteBuffer, ByteBuffer>> receive() {
        return Flux.defer(() -> {
            // After a failed move the old leg comes again, for those who have only just begun.
            AtomicLong newest = new AtomicLong();
            return legs.asFlux()
                    .filter(leg -> newest.getAndAccumulate(leg.serial, Math::max) < leg.serial)
                    .takeUntilOther(ended.asMono())
                    .flatMap(Leg::messages);
        });
    }

    private Mono<Void> change(Runnable wish, Function<ReactiveSubscription, Mono<Void>> command) {
        return Mono.defer(() -> {
            wish.run();
            Leg leg = current();
            return command.apply(leg.subscription)
                    .onErrorResume(failure -> leg != current ? change(wish, command) : Mono.error(failure));
        });
    }

    private Mono<Void> add(
            Set<ByteBuffer> wanted, ByteBuffer[] targets, Function<ReactiveSubscription, Mono<Void>> command) {
        List<ByteBuffer> copies = Stream.of(targets).map(ByteBuffer::duplicate).toList();
        return change(() -> wanted.addAll(copies), command).doOnError(refused -> copies.forEach(wanted::remove));
    }

    private static void remove(Set<ByteBuffer> wanted, ByteBuffer[] targets) {
        Stream.of(targets).forEach(wanted::remove);
    }

    @Override
    public Mono<Void> subscribe(ByteBuffer... targets) {
        return add(channels, targets, there -> there.subscribe(targets));
    }

    @Override
    public Mono<Void> pSubscribe(ByteBuffer... targets) {
        return add(patterns, targets, there -> there.pSubscribe(targets));
    }

    @Override
    public Mono<Void> unsubscribe() {
        return change(channels::clear, ReactiveSubscription::unsubscribe);
    }

    @Override
    public Mono<Void> unsubscribe(ByteBuffer... targets) {
        return change(() -> remove(channels, targets), there -> there.unsubscribe(targets));
    }

    @Override
    public Mono<Void> pUnsubscribe() {
        return change(patterns::clear, ReactiveSubscription::pUnsubscribe);
    }

    @Override
    public Mono<Void> pUnsubscribe(ByteBuffer... targets) {
        return change(() -> remove(patterns, targets), there -> there.pUnsubscribe(targets));
    }

    @Override
    public Set<ByteBuffer> getChannels() {
        return channels.stream().map(ByteBuffer::asReadOnlyBuffer).collect(Collectors.toUnmodifiableSet());
    }

    @Override
    public Set<ByteBuffer> getPatterns() {
        return patterns.stream().map(ByteBuffer::asReadOnlyBuffer).collect(Collectors.toUnmodifiableSet());
    }

    @Override
    public Mono<Void> cancel() {
        Runnable forget = () -> {
            channels.clear();
            patterns.clear();
        };
        return change(forget, ReactiveSubscription::cancel).doFinally(signal -> end());
    }

    /** Sets {@link #over} before it reads the leg, and a move does the reverse, so no leg is left behind. */
    void end() {
        over = true;
        Leg last = current();
        last.loan.dismiss(this);
        last.leave();
        ended.tryEmitEmpty();
        onEnd.accept(this);
    }

    private static final class Leg {

        final long serial;
        final ReactiveLoan loan;
        final ReactiveSubscription subscription;
        final Notices notices;
        private final boolean owned;
        private final Sinks.Empty<Void> left = Sinks.empty();

        /** @param owned whether the connection was taken for this leg */
        Leg(long serial, ReactiveLoan loan, boolean owned, ReactiveSubscription subscription, Notices notices) {
            this.serial = serial;
            this.loan = loan;
            this.owned = owned;
            this.subscription = subscription;
            this.notices = notices;
        }

        /** The buffer keeps what a slow receiver has yet to take when the leg ends. The driver's has no bound either. */
        Flux<Message<ByteBuffer, ByteBuffer>> messages() {
            return subscription
                    .receive()
                    .onErrorComplete(failure -> notices.retired)
                    .takeUntilOther(left.asMono())
                    .onBackpressureBuffer();
        }

        void leave() {
            if (left.tryEmitEmpty().isSuccess()) {
                if (owned) {
                    loan.close().onErrorComplete().subscribe();
                } else {
                    loan.untie();
                }
            }
        }
    }

    /** Keeps it from the listener that a leg ends, since the subscription goes on. */
    private final class Notices implements SubscriptionListener {

        volatile boolean retired;

        @Override
        public void onChannelSubscribed(byte[] channel, long count) {
            listener.onChannelSubscribed(channel, count);
        }

        @Override
        public void onPatternSubscribed(byte[] pattern, long count) {
            listener.onPatternSubscribed(pattern, count);
        }

        @Override
        public void onChannelUnsubscribed(byte[] channel, long count) {
            if (!retired) {
                listener.onChannelUnsubscribed(channel, count);
            }
        }

        @Override
        public void onPatternUnsubscribed(byte[] pattern, long count) {
            if (!retired) {
                listener.onPatternUnsubscribed(pattern, count);
            }
        }
    }
}
