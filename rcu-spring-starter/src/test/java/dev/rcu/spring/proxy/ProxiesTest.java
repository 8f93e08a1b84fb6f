package dev.rcu.spring.proxy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class ProxiesTest {

    private static final int APPLICATION = Integer.MAX_VALUE;

    private final Recorder dispatcher = new Recorder();

    private <T> T proxy(Class<T> type, T target) {
        dispatcher.target = target;
        return type.cast(Proxies.create(type, dispatcher));
    }

    @Property(seed = "3", tries = 50)
    void argumentsAndResultsOfEveryWidthArriveIntact(
            @ForAll long a, @ForAll int b, @ForAll double c, @ForAll String d) {
        Widget widget = proxy(Widget.class, new Widget("w"));

        assertThat(widget.join(a, b, c, d, d)).isEqualTo(new Widget("w").join(a, b, c, d, d));
        assertThat(widget.twice(a)).isEqualTo(2 * a);
    }

    @Test
    void aCallGoesStraightToTheTargetAndAnExceptionStillEndsIt() {
        Widget widget = proxy(Widget.class, new Widget("w"));

        Throwable thrown = catchThrowable(widget::fail);

        assertThat(thrown).isExactlyInstanceOf(IOException.class);
        assertThat(thrown.getStackTrace()[1].getClassName())
                .isEqualTo(widget.getClass().getName());
        assertThat(dispatcher.calls).containsExactly("begin", "end");
    }

    @Test
    void inheritedBridgedAndDefaultMethodsAllReachTheTarget() {
        Widget widget = proxy(Widget.class, new Widget("w"));
        Supplier<?> bridged = widget;

        assertThat(List.of(widget.inherited(), bridged.get(), widget.byDefault(), widget.toString()))
                .containsOnly("w");
        assertThat(dispatcher.calls).hasSize(8);
    }

    @Test
    void anyMethodTakesTheShortcutButOnlyInsideASectionOfItsOwnThreadAndApplication() {
        Widget widget = proxy(Widget.class, new Widget("long way"));
        dispatcher.setShortcut(new Dispatcher.Shortcut(new Widget("shortcut"), null));
        Presence presence = new Presence();
        try {
            presence.enter(APPLICATION - 1);
            assertThat(widget.byDefault()).isEqualTo("long way");

            presence.enter(APPLICATION);
            assertThat(widget.byDefault()).isEqualTo("shortcut");
            assertThat(CompletableFuture.supplyAsync(widget::byDefault, ProxiesTest::runInTheSamePlace))
                    .succeedsWithin(Duration.ofMinutes(1))
                    .isEqualTo("long way");
        } finally {
            presence.leave();
        }
        assertThat(widget.byDefault()).isEqualTo("long way");
    }

    @SuppressWarnings("deprecation") // threadId() needs Java 19
    private static void runInTheSamePlace(Runnable task) {
        long id = Thread.currentThread().getId();
        new Thread(task) {
            @Override
            public long getId() {
                return id;
            }
        }.start();
    }

    @Test
    void identityIsTheProxysOwnAndTheTargetDoesNotEscapeFromAFluentCall() {
        Widget widget = proxy(Widget.class, new Widget("w"));
        Set<Widget> keys = new HashSet<>(Set.of(widget));
        dispatcher.target = new Widget("other");

        assertThat(keys.contains(widget)).isTrue();
        assertThat(widget.self()).isSameAs(widget);
    }

    @Test
    void onlyAMethodThatCallsNothingTakesTheShortcut() {
        Widget widget = proxy(Widget.class, new Widget("long way"));
        dispatcher.setShortcut(new Dispatcher.Shortcut(null, new Widget("shortcut")));

        assertThat(widget.name()).isEqualTo("shortcut");
        assertThat(dispatcher.calls).isEmpty();
        assertThat(widget.get()).isEqualTo("long way");
    }

    @Test
    void typesOfTheJdkCanBeProxied() {
        assertThat(proxy(Clock.class, Clock.fixed(Instant.EPOCH, ZoneOffset.UTC))
                        .millis())
                .isZero();
        assertThat(proxy(CharSequence.class, "text").length()).isEqualTo(4);
    }

    interface Named extends Supplier<String> {
        default String byDefault() {
            return get();
        }
    }

    static class Base {
        final String name;

        Base(String name) {
            this.name = name;
        }

        public String inherited() {
            return name;
        }
    }

    public static class Widget extends Base implements Named {
        Widget(String name) {
            super(name);
        }

        @Override
        public String get() {
            return name.strip();
        }

        String join(long a, int b, double c, String... rest) {
            return name + a + b + c + List.of(rest);
        }

        protected long twice(long value) {
            return 2 * value;
        }

        void fail() throws IOException {
            throw new IOException(name);
        }

        String name() {
            return name;
        }

        Widget self() {
            return this;
        }

        @Override
        public String toString() {
            return name;
        }

        @Override
        public boolean equals(Object other) {
            return other instanceof Widget widget && widget.name.equals(name);
        }

        @Override
        public int hashCode() {
            return name.hashCode();
        }
    }

    private static final class Recorder extends Dispatcher implements Call {
        final List<String> calls = new ArrayList<>();
        Object target;

        Recorder() {
            super(0, APPLICATION);
        }

        @Override
        public Object instance() {
            return target;
        }

        @Override
        public Object lend(Object connection) {
            return connection;
        }

        @Override
        public Call begin() {
            calls.add("begin");
            return this;
        }

        @Override
        public Object bean(int index) {
            return target;
        }

        @Override
        public void end() {
            calls.add("end");
        }
    }
}
